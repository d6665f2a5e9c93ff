import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import zlib from 'node:zlib';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { ROOT, run, runModule, scratchFolder } from '../support/process.js';
import { SUBPATHS, TABLE } from './packed.js';

const WEB = ['sumkit', ...['reference', 'net', 'link', 'digits', 'codes', 'analysis'].map((name) => `sumkit/${name}`)];

function bundle(contents: string, options = {}) {
  const settings = { bundle: true, minify: true, write: false, format: 'esm', logLevel: 'silent', ...options } as const;
  const { outputFiles, warnings } = buildSync({ stdin: { contents, resolveDir: ROOT }, ...settings });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

describe.each(['browser', 'node', 'neutral'])('a bundle for the platform %s', (platform) => {
  test.each([
    ['crc32', 'sumkit', "crc32('123456789')", '3421780262', platform === 'browser' ? 20_000 : 38_000],
    ['luhn', 'sumkit/digits', "luhn.compute('7992739871')", '3', 6000],
  ])('of %s alone is small, and works', (name, subpath, call, value, limit) => {
    const code = bundle(`import { ${name} } from '${subpath}'; console.log(${call});`, { platform });
    expect(code.length).toBeLessThanOrEqual(limit);
    expect(runModule(code).stdout).toBe(`${value}\n`);
  });

  test('of crc32 alone keeps every member, with its values and error codes', () => {
    const source = `
      import { crc32 } from 'sumkit';
      const bytes = Uint8Array.from({ length: 4096 }, (_, i) => (i * i) % 251);
      const layout = { pageSize: 512, covers: [4, 512], storedAt: 0, byteOrder: 'big' };
      const calls = [
        () => [crc32.check, crc32.residue, crc32.parameters, crc32.definition, Object.keys(crc32)],
        () => [crc32(bytes), crc32(new DataView(bytes.buffer, 1), 7), crc32('é'.repeat(99), 7)],
        () => crc32.create(crc32.create().update('1234').save()).update('56789').clone().digest('base64'),
        () => [crc32.combine(1, 2, 3), crc32.format(1), crc32.parse('cbf43926'), crc32.using('js')(bytes)],
        () => [crc32.blocks(bytes, 1000), crc32.many(['a', bytes, bytes.buffer]), crc32.ranges(bytes, [1], [99])],
        () => crc32.verifyBlocks(bytes, 2048, Uint32Array.of(crc32(bytes.subarray(0, 2048)), 0)),
        () => [crc32.verifyPages(bytes, layout), crc32.sealPages(bytes, layout), crc32.verifyPages(bytes, layout)],
        () => crc32.async(bytes),
        () => crc32.async(bytes, { threads: 0 }),
        () => crc32.async(bytes, { signal: AbortSignal.abort() }),
        () => {
          const copy = bytes.slice();
          const promise = crc32.async(copy);
          structuredClone(copy, { transfer: [copy.buffer] });
          return promise;
        },
        () => crc32.many(['a', 5]),
        () => crc32(5),
        () => crc32('', 2 ** 32),
        () => crc32.create('sumkit1;'),
        () => crc32.using('none'),
      ];
      for (const call of calls) console.log(JSON.stringify(await (async () => call())().catch(({ code }) => code)));`;
    const expected = runModule(source).stdout;
    expect(expected.match(/(?<=ERR_SUMKIT_)\w+/g)).toEqual([
      'RANGE',
      'DETACHED',
      'TYPE',
      'TYPE',
      'RANGE',
      'SAVED_STATE',
      'KERNEL',
    ]);
    expect(runModule(bundle(source, { platform })).stdout).toBe(expected);
  });
});

test('a bundle of crc32 for a browser sets a wrong js kernel aside, and falls back to the reference', () => {
  const code = bundle(`import { crc32 } from 'sumkit'; console.log(crc32('123456789'.repeat(3)), crc32.kernel);`);
  // This makes the loop look in the wrong slice of its table.
  expect(code.split('[1792|')).toHaveLength(2);
  const { stdout, stderr } = runModule(code.replace('[1792|', '[1536|'));
  expect(stdout).toBe(`${zlib.crc32('123456789'.repeat(3))} reference\n`);
  expect(stderr).toMatch('SUMKIT_KERNEL_SET_ASIDE');
});

test('the root import for Node.js is one file, which exports what the other builds do and no more', () => {
  const alone = join(scratchFolder(), 'index.mjs');
  copyFileSync(join(ROOT, 'dist/index.js'), alone);
  const namesOf = (path: string) =>
    runModule(`console.log(JSON.stringify(Object.keys(await import('${pathToFileURL(path)}'))))`).records[0];
  expect(namesOf(alone)).toContain('crc32');
  expect(namesOf(alone)).toEqual(namesOf(join(ROOT, 'dist/modules/index.js')));
});

test('the subpaths that need no files name no global of Node.js', () => {
  const everything = [...WEB, 'sumkit/wasm'].map((path, i) => `export * as part${i} from '${path}';`).join('');
  const define = Object.fromEntries(
    ['Buffer', 'process', 'global', 'setImmediate'].map((name) => [name, `NODE_${name}`]),
  );
  expect(bundle(everything, { define }).match(/.{0,60}(NODE_[a-zB]|node:).{0,40}/g)).toBeNull();
});

// The platform `neutral` gets the build for Node.js, as a page without a bundler would.
test.each(['browser', 'neutral'])('a bundle for the platform %s runs without the globals of Node.js', (platform) => {
  const table = readFileSync(TABLE, 'utf8').split('\n').slice(0, 40).join('\n');
  const call = `exercisePortably(${JSON.stringify(table)}).then((result) => console.log(JSON.stringify(result)));`;
  const names = ['process', 'Buffer', 'setImmediate', 'TextEncoder', 'SharedArrayBuffer', 'performance'];
  const js = `for (const name of ${JSON.stringify(names)}) delete globalThis[name];`;
  const code = bundle(`import { exercisePortably } from './test/ecosystem/portable.mjs'; ${call}`, {
    platform,
    banner: { js },
  });
  const { records, stderr } = run(process.execPath, ['--input-type=module'], { input: code });
  expect(records, stderr.slice(-1000)).toEqual([{ addon: false, wasm: false, kernel: 'js' }]);
});

test('Node.js loads one copy for import and require', () => {
  const source = `
    const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
    for (const path of ${JSON.stringify(SUBPATHS)}) {
      const [imported, required] = [await import(path), require(path)];
      for (const name of Object.keys(imported)) if (imported[name] !== required[name]) console.log(path, name);
    }`;
  expect(runModule(source)).toMatchObject({ status: 0, stdout: '' });
});

test('the CommonJS build has every export, and finds the addon', async () => {
  const source = `
    const names = ${JSON.stringify(SUBPATHS)}.map((path) => Object.keys(require(path)).sort());
    console.log(JSON.stringify([require.resolve('sumkit'), require('sumkit').diagnostics().addon, names]));`;
  const { records } = run(process.execPath, ['--no-experimental-require-module', '-e', source], { cwd: ROOT });
  const asModules = runModule(`
    const names = [];
    for (const path of ${JSON.stringify(SUBPATHS)}) names.push(Object.keys(await import(path)).sort());
    console.log(JSON.stringify([(await import('sumkit')).diagnostics().addon, names]));`).records[0];
  expect(records[0]).toEqual([expect.stringMatching(/cjs.index\.js$/), ...asModules]);
});
