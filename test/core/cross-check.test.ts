import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import zlib from 'node:zlib';
import { crc32, xxh3, xxh32 } from 'sumkit';
import { expect, test } from 'vitest';
import { PlanTable } from '../../lib/engine/plans.js';
import { evaluate, spoiling, wrapping } from '../support/engine.js';
import { ROOT, runModule, scratchFolder } from '../support/process.js';

const SET_ASIDE = '[...new Set(sumkit.diagnostics().setAside.map(({ kernel }) => kernel))]';
const DATA = Buffer.alloc(8192, 7);

/** Evaluates an expression with a copy of the built package, in whose source one text is replaced. */
function withEdit(from: RegExp, to: string, expression: string, env = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const source = readFileSync(join(ROOT, 'dist/index.js'), 'utf8');
  expect(source.split(from)).toHaveLength(2);
  writeFileSync(join(folder, 'index.js'), source.replace(from, to));
  const url = JSON.stringify(pathToFileURL(join(folder, 'index.js')));
  const program = `import * as sumkit from ${url}; console.log(JSON.stringify(${expression}))`;
  return runModule(program, { env: { SUMKIT_ADDON: join(ROOT, 'build/Release/sumkit.node'), ...env } }).records[0];
}

// Each edit makes a CRC's loop look in the wrong slice of its table. The build has shortened the variables' names.
const WRONG_BYTES_LOOP = [/\[1792\|/, '[1536|'] as const;
const WRONG_TEXT_LOOP = [/\[256\|(?=\(\w+\^)/, '[512|'] as const;

const NINE_TWICE =
  "['123456789', Buffer.from('123456789')].flatMap((data) => [sumkit.crc32(data), sumkit.crc32(data)])";

test.each([
  ['bytes', ...WRONG_BYTES_LOOP],
  ['strings', ...WRONG_TEXT_LOOP],
])('a wrong js loop for short %s is never used', (_, from, to) => {
  expect(withEdit(from, to, `[${NINE_TWICE}, ${SET_ASIDE}]`)).toEqual([Array(4).fill(0xcbf43926), ['js']]);
});

test('with no correct kernel, the reference is the fallback', () => {
  const expression = `[${NINE_TWICE}, sumkit.crc32.kernel]`;
  expect(withEdit(...WRONG_BYTES_LOOP, expression, { SUMKIT_KERNEL: 'js' })).toEqual([
    Array(4).fill(0xcbf43926),
    'reference',
  ]);
});

test('a kernel whose loop for blocks is wrong, or that throws, is set aside', () => {
  const body = `return [[...sumkit.crc32.blocks(Buffer.alloc(8192, 7), 4096)], ${SET_ASIDE}]`;
  const expected = [Array(2).fill(zlib.crc32(DATA.subarray(4096))), [crc32.kernel]];
  for (const fault of ['values[1] ^= 1', "throw new Error('trap')"]) {
    const blocks = `{ blocks(bytes, size, values) { addon.blocks(bytes, size, values); if (running() === '${crc32.kernel}') ${fault}; } }`;
    expect(evaluate(body, {}, wrapping(blocks)).value).toEqual(expected);
  }
});

test('a hash is cross-checked on short inputs and in pieces', () => {
  const body = `return [String(sumkit.xxh3(Buffer.alloc(8192, 7))), ${SET_ASIDE}]`;
  const short = `{ updateRange(bytes, start, end) { addon.updateRange(bytes, start, end); if (running() === '${xxh3.kernel}' && end === 13) state[0] ^= 1; } }`;
  const pieces = `{ finish(limbs) { addon.finish(limbs); if (running() === '${xxh3.kernel}') state[1] ^= 1; } }`;
  for (const fault of [short, pieces]) {
    expect(evaluate(body, {}, wrapping(fault)).value).toEqual([String(xxh3(DATA)), [xxh3.kernel]]);
  }
});

test('SUMKIT_VERIFY=always covers hashers, continued values and hashes', () => {
  const env = { SUMKIT_VERIFY: 'always' };
  const calls = [
    'sumkit.crc32.create().update(data).value()',
    'sumkit.crc32(data, 0)',
    'sumkit.xxh32.create().update(data).value()',
    'sumkit.xxh32(data)',
  ];
  const body = `const data = Buffer.alloc(8192, 7); return [${calls.map((call) => `() => ${call}`)}].map((call) => {
    try { return call(); } catch (error) { return error.code; }
  })`;
  const [crc, hash, caught] = [zlib.crc32(DATA), xxh32(DATA), 'ERR_SUMKIT_CROSS_CHECK'];
  expect(evaluate(body, env).value).toEqual([crc, crc, hash, hash]);
  expect(evaluate(body, env, spoiling(crc32.kernel, 'bytes.length === 8192')).value.slice(0, 2)).toEqual([
    caught,
    caught,
  ]);
});

test('algorithms that are used again keep their plans', () => {
  const body = `
    const data = Buffer.alloc(100);
    const all = Array.from({ length: 700 }, (_, i) => sumkit.defineSum({ modulus: 300 + i }));
    return [0, 1, 2, 3].map(() => {
      globalThis.prepared = 0;
      for (const checksum of all) checksum(data);
      return globalThis.prepared;
    });`;
  expect(evaluate(body, {}, wrapping('{}')).value).toEqual([700, 188, 0, 0]);
});

test('a pinned kernel takes the shortest inputs too, and `using` refuses a wrong one', () => {
  const body = `
    const pinned = sumkit.crc32.using('portable');
    return [0, 1].map(() => pinned(Buffer.from('123456789')));`;
  const spoilShort = spoiling('portable', 'bytes.length === 9');
  expect(evaluate(body, {}, spoilShort).value).toEqual(Array(2).fill((0xcbf43926 ^ 4) >>> 0));
  expect(evaluate(body, {}, spoiling('portable')).stderr).toMatch('ERR_SUMKIT_CROSS_CHECK');
});

test('no two holders share a plan, even when the table is full', () => {
  const table = new PlanTable(600);
  const holders = Array.from({ length: 900 }, () => ({ plan: -1, wasEvicted: false }));
  for (const holder of [...holders, ...holders, ...holders]) if (holder.plan < 0) table.assign(holder);
  const plans = holders.map(({ plan }) => plan).filter((plan) => plan >= 0);
  expect([new Set(plans).size, plans.length, Math.max(...plans)]).toEqual([600, 600, 599]);
});
