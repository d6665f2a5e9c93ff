// Builds dist/ from lib/. The same code is written four times, and `exports` in package.json chooses among them:
//
//   dist/*.js      ES modules for Node.js, in a few chunks, since each file costs half a millisecond: see merge-core.js
//   dist/modules/  the same for bundlers, with a module for each source file, so that unused ones are dropped
//   dist/web/      those modules, without the code that only Node.js can use, and made smaller by shrink.js
//   dist/cjs/      CommonJS, for Jest and other loaders that cannot require an ES module
//
// The command has a copy of its own: dist/cli.js starts dist/command.cjs, which loads dist/_*.cjs on demand.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';
import { saveCodeCache } from './code-cache.js';
import { mergeCore } from './merge-core.js';
import { shrink } from './shrink.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = Object.values(manifest.exports).filter((targets) => targets.types);
const sourceOf = (target) => target.replace('./dist/modules', 'lib').replace(/\.js$/, '.ts');
const entries = Object.fromEntries(
  subpaths.map((targets) => [basename(targets.node, '.js'), sourceOf(targets.module)]),
);

const WASM = 'build-wasm/sumkit.wasm';
const hasWasm = existsSync(WASM);
const WASM_AS_TEXT = `export default '${hasWasm ? readFileSync(WASM, 'base64') : ''}';\n`;
/** How lib/wasm.ts names that module. The three builds of ES modules share one copy of it. */
const TEXT_IMPORT = '../wasm-base64.js';
const external = Object.keys(manifest.dependencies);
const shared = { platform: 'node', external, preserveEntrySignatures: 'strict' };
const forCommonJs = { define: { 'import.meta.url': 'undefined', 'import.meta.dirname': 'undefined' } };
/** Only the annotations that tell a bundler which calls it may drop are kept. */
const comments = { annotation: true, jsdoc: false, legal: false };

const markAsCommonJs = (folder) => writeFileSync(`${folder}/package.json`, '{ "type": "commonjs" }\n');

/** The ids of the modules that an entry always loads. */
async function modulesOf(input) {
  const { output } = await build({ ...shared, input, write: false });
  return new Set(output.find((chunk) => chunk.isEntry).moduleIds.filter((id) => id !== resolve(input)));
}

async function buildChunks() {
  const { output } = await build({ ...shared, input: entries, external: [...external, TEXT_IMPORT], write: false });
  const publicNames = output.flatMap((chunk) => (chunk.isEntry ? chunk.exports : []));
  const core = await modulesOf(entries.index);
  const groups = [
    { name: 'core', test: (id) => core.has(id) || id.includes('rolldown/runtime'), priority: 3 },
    {
      name: 'reading',
      test: /lib[\\/](io[\\/]walk|files[\\/](batches|checksum-file|manifest[\\/]lines))\.ts/,
      priority: 2,
    },
  ];
  await build({
    ...shared,
    input: { bench: 'lib/bench/index.ts', ...entries },
    plugins: [
      { name: 'text', resolveId: (id) => (id === TEXT_IMPORT ? { id: './wasm-base64.js', external: true } : null) },
      mergeCore,
    ],
    makeAbsoluteExternalsRelative: false,
    output: {
      dir: 'dist',
      chunkFileNames: '_[name].js',
      comments,
      codeSplitting: { groups },
      // Node.js reads short ASCII text soonest. Classes and public functions keep their names.
      // The code stays as written, since V8's inlining depends on the size of its bytecode.
      charset: 'ascii',
      minify: {
        compress: false,
        mangle: { toplevel: true, reserved: publicNames, keepNames: { class: true, function: false } },
      },
    },
  });
}

/** All that a plain `sumkit FILE` needs is in one CommonJS file, which lib/cli/launch.ts runs from V8's code cache. */
async function buildCommand() {
  await build({ ...shared, input: 'lib/cli/launch.ts', output: { file: 'dist/cli.js', comments } });
  chmodSync('dist/cli.js', 0o755);
  await build({
    ...shared,
    input: { command: 'lib/cli/main.ts' },
    preserveEntrySignatures: 'allow-extension',
    transform: forCommonJs,
    output: {
      dir: 'dist',
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '_[name].cjs',
      dynamicImportInCjs: false,
      minify: true,
    },
  });
}

/** An inlined constant leaves a bare import behind, and bundlers warn of those in a package without side effects. */
function dropBareImports(chunk) {
  chunk.code = chunk.code.replace(/^import "\.[^"]+";\n/gm, '');
}

async function buildModules(dir, platform, otherEntries = [], otherPlugins = []) {
  await build({
    ...shared,
    input: [...Object.values(entries), ...otherEntries],
    external: [...external, /^node:/, TEXT_IMPORT, /\.wasm$/],
    platform,
    plugins: [
      ...otherPlugins,
      { name: 'no-bare-imports', generateBundle: (_, files) => Object.values(files).forEach(dropBareImports) },
    ],
    makeAbsoluteExternalsRelative: false,
    // This drops the code that `isNode` guards, which esbuild and webpack would keep.
    optimization: { inlineConst: { mode: 'all', pass: 3 } },
    output: { dir, preserveModules: true, preserveModulesRoot: 'lib', comments },
  });
}

async function buildCommonJs() {
  await build({
    ...shared,
    input: entries,
    transform: forCommonJs,
    resolve: { alias: { [TEXT_IMPORT]: resolve('dist/wasm-base64.js') } },
    output: { dir: 'dist/cjs', format: 'cjs', chunkFileNames: '_[name].js', dynamicImportInCjs: false, comments },
  });
  markAsCommonJs('dist/cjs');
}

/** These declaration files, and all that they import. */
function importedFrom(files) {
  const found = new Set(files);
  for (const file of found) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g)) {
      found.add(resolve(file, '..', `${path}.d.ts`));
    }
  }
  return found;
}

/** The declarations count as CommonJS, which both kinds of module can import. So each type exists once. */
function buildTypes() {
  const declarations = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck'];
  const folders = ['--rootDir', 'lib', '--outDir', 'dist/types'];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...declarations, ...folders], {
    stdio: 'inherit',
  });
  const used = importedFrom(subpaths.map(({ types }) => resolve(types.default)));
  for (const name of readdirSync('dist/types', { recursive: true })) {
    if (name.endsWith('.d.ts') && !used.has(resolve('dist/types', name))) rmSync(resolve('dist/types', name));
  }
  markAsCommonJs('dist/types');
  for (const { types } of subpaths)
    writeFileSync(types.import, `export * from './${basename(types.default, '.d.ts')}.js';\n`);
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
writeFileSync('dist/wasm-base64.js', WASM_AS_TEXT);
await buildChunks();
await buildCommand();
await buildModules('dist/modules', 'node');
await buildModules('dist/web', 'neutral', ['lib/wasm-workerd.ts'], [shrink]);
await buildCommonJs();
buildTypes();
if (hasWasm) copyFileSync(WASM, 'dist/sumkit.wasm');
// The source is packed only where it could not be built, as in an install from git with --ignore-scripts.
writeFileSync('lib/.npmignore', '*\n');
saveCodeCache();
