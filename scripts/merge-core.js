// Merges the chunk of shared code into index.js, so that `import 'sumkit'` loads one file, which saves a millisecond.
//
// index.js must export nothing but the public names. So the other chunks get the shared code from a function that is
// hidden under a symbol on one public export. It returns the values in an array.
import { parseAst } from 'rolldown/parseAst';

const CORE = '_core.js';
const CARRIER = 'diagnostics';
const KEY = "Symbol.for('sumkit.core')";

const statementsOf = (chunk) => parseAst(chunk.code).body;
const importsOfCore = (chunk) => statementsOf(chunk).filter((node) => node.source?.value === `./${CORE}`);
const replaced = (code, { start, end }, text) => code.slice(0, start) + text + code.slice(end);

/** A copy of a variable would miss its later values. */
function refuseVariables(core, shared) {
  for (const node of statementsOf(core)) {
    const variable = node.kind === 'let' && node.declarations.find(({ id }) => shared.includes(id.name));
    if (variable) throw new Error(`another chunk imports the variable ${variable.id.name}; export a function instead`);
  }
}

function merge(_options, chunks) {
  const { [CORE]: core, 'index.js': index, ...others } = chunks;
  const exports = statementsOf(core).find((node) => node.type === 'ExportNamedDeclaration');
  const localOf = new Map(exports.specifiers.map(({ exported, local }) => [exported.name, local.name]));
  const shared = [];
  const placeOf = (name) => (shared.includes(name) ? shared.indexOf(name) : shared.push(name) - 1);

  for (const chunk of Object.values(others)) {
    const [node] = importsOfCore(chunk);
    if (!node) continue;
    const pattern = node.specifiers.map(
      ({ imported, local }) => `${placeOf(localOf.get(imported.name))}:${local.name}`,
    );
    const text = `import{${CARRIER} as $carrier}from"./index.js";const{${pattern}}=$carrier[${KEY}]();`;
    chunk.code = replaced(chunk.code, node, text);
  }
  refuseVariables(core, shared);

  const inCore = new Map(
    importsOfCore(index)[0].specifiers.map((one) => [one.local.name, localOf.get(one.imported.name)]),
  );
  const { specifiers } = statementsOf(index).find((node) => node.type === 'ExportNamedDeclaration');
  const locals = Object.fromEntries(specifiers.map(({ exported, local }) => [exported.name, inCore.get(local.name)]));
  const carrier = `const $carrier=/* @__PURE__ */Object.defineProperty(${locals[CARRIER]},/* @__PURE__ */${KEY},{value:()=>[${shared}]});`;
  const names = Object.entries({ ...locals, [CARRIER]: '$carrier' }).map(([name, local]) => `${local} as ${name}`);
  index.code = replaced(core.code, exports, `${carrier}export{${names}};`);
  delete chunks[CORE];
}

export const mergeCore = { name: 'merge-core', generateBundle: merge };
