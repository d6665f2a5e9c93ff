// Makes the web build smaller in ways that a user's minifier cannot know to be safe, or does not try.
import { parseAst } from 'rolldown/parseAst';

/** Properties that only sumkit's own code uses. None may be a member of anything public, of the host or of a binary. */
const PRIVATE_PROPERTIES = [
  'addMembers',
  'agreesWithReference',
  'choose',
  'chooser',
  'chooseTiny',
  'createCall',
  'createJsKernel',
  'createPending',
  'descriptor',
  'flushed',
  'isCorrect',
  'jsLimit',
  'jsTextLimit',
  'kernelFor',
  'largeKernel',
  'loopKernel',
  'multiply',
  'newState',
  'reach',
  'reference',
  'settledKernel',
  'short',
  'shortLimit',
  'shortText',
  'shortTextLimit',
  'small',
  'take',
  'task',
  'textKernel',
  'timesX',
  'tiny',
  'valueArgument',
];

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';

/** Every node of a syntax tree. */
function* nodesOf(node) {
  if (node === null || typeof node !== 'object') return;
  yield node;
  for (const child of Object.values(node)) yield* nodesOf(child);
}

/** Each gets a letter, the same in every module. Rolldown's `mangleProps` would drop the annotations of pure calls. */
function shortenProperties(code) {
  const edits = [];
  for (const node of nodesOf(parseAst(code))) {
    const name = node.computed ? undefined : (node.property ?? node.key);
    const index = name?.type === 'Identifier' ? PRIVATE_PROPERTIES.indexOf(name.name) : -1;
    if (index < 0) continue;
    const letter = LETTERS[index];
    edits.push({ ...name, text: node.shorthand ? `${letter}: ${name.name}` : letter });
  }
  edits.sort((a, b) => b.start - a.start);
  return edits.reduce((edited, { start, end, text }) => edited.slice(0, start) + text + edited.slice(end), code);
}

/** Whether a function, or one inside it, needs what an arrow function lacks. */
function usesCaller(declaration) {
  const isCaller = ({ type, name }) => type === 'ThisExpression' || type === 'MetaProperty' || name === 'arguments';
  return [...nodesOf(declaration)].some(isCaller);
}

/**
 * A module's functions become arrow functions, which minify better. They move to just after the imports, since a
 * declaration is hoisted and a constant is not. Generators and functions that use `this` or `arguments` stay.
 */
function toArrows(code) {
  const [imports, arrows, others] = [[], [], []];
  for (const node of parseAst(code).body) {
    const text = code.slice(node.start, node.end);
    if (node.type === 'FunctionDeclaration' && !node.generator && !usesCaller(node)) {
      const [parameters, body] = [code.slice(node.id.end, node.body.start), code.slice(node.body.start, node.end)];
      arrows.push(`const ${node.id.name} = ${node.async ? 'async ' : ''}${parameters}=> ${body};`);
    } else {
      (node.type === 'ImportDeclaration' ? imports : others).push(text);
    }
  }
  return [...imports, ...arrows, ...others].join('\n');
}

/** This inlines constants. Declarations stay apart, so that a bundler can drop each. */
const minify = { compress: { joinVars: false, sequences: false }, mangle: false, codegen: { removeWhitespace: false } };

export const shrink = {
  name: 'shrink',
  outputOptions: (options) => ({ ...options, minify }),
  renderChunk: (code) => shortenProperties(toArrows(code)),
};
