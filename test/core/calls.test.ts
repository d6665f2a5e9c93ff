import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import zlib from 'node:zlib';
import {
  algorithm,
  algorithms,
  crc32,
  crc32c,
  crcTable,
  defineCrc,
  defineKoopman,
  defineSum,
  hashes,
  isCrc,
  xxh3,
} from 'sumkit';
import { checksumFile } from 'sumkit/files';
import { describe, expect, test, vi } from 'vitest';
import { hex, xorshift } from '../support/data.js';
import { ROOT, run, scratchFile, scratchFolder } from '../support/process.js';
import { runs } from '../support/suites.js';

const UNSUPPORTED = expect.objectContaining({ code: 'ERR_SUMKIT_UNSUPPORTED' });

test('algorithms() keeps to those that combine, and hashes() has the rest', () => {
  expect(algorithms().every(({ combinable }) => combinable)).toBe(true);
  expect(hashes().map(({ id, combinable }) => [id, combinable])).toEqual(
    ['XXH32', 'XXH64', 'XXH3', 'XXH128'].map((id) => [id, false]),
  );
});

test('a seed is never dropped', () => {
  const seeded = defineKoopman({ width: 16, modulus: 65519, seed: 0x5a });
  expect(() => seeded('123456789', seeded(''))).toThrow(UNSUPPORTED);
  expect(() => seeded.combine(seeded('1234'), seeded('56789'), 5)).toThrow(UNSUPPORTED);
  const first = seeded('1234');
  seeded('');
  expect(seeded('56789', first)).toBe(56954);
  expect([...seeded.many(['123456789', '', Buffer.from('123456789')])]).toEqual([56954, 0, 56954]);
  expect(seeded.create(seeded.create().update('').save()).update('123456789').value()).toBe(56954);
  // The first byte cancels the seed, so the value is that of the empty message although the message has begun.
  const begun = seeded.create().update('Z');
  expect(seeded.create(begun.save()).update('1').value()).toBe(seeded('Z1'));
  const long = xorshift(5000);
  expect(seeded(long.subarray(1), seeded(long.subarray(0, 1)))).toBe(seeded.using('js')(long));
});

test('the checksums of small devices', () => {
  const frames = ['010300000001fb', '1103006b00037e', '0a0104a100014f', '010604051234aa'].map(hex);
  for (const frame of frames) expect(algorithm('LRC-8')(frame.subarray(0, -1))).toBe(frame.at(-1));
  expect(algorithm('CRC-32/STM32')(hex('c2a507f4'))).toBe(0xb5e8b5cd);
  expect(isCrc(algorithm('CRC-32/STM32'))).toBe(false);
  expect(() => defineCrc({ width: 8, poly: 7, swapBytes: 3 })).toThrow(/2, 4 or 8/);
  expect(() => defineSum({ sums: 3, modulus: 2 ** 32, negate: true })).toThrow(/at most 64/);
});

test('a long string is cut between words, whatever its characters', () => {
  const text = `a${'é€😀x'.repeat(20_000)}`;
  for (const name of ['internet', 'fletcher2', 'CRC-32/STM32', 'SUM:wordBits=104,byteOrder=big,modulus=239', 'xxh3']) {
    expect(algorithm(name)(text), name).toBe(algorithm(name)(Buffer.from(text)));
  }
});

test('short strings of every length and kind, whole and continued', () => {
  for (const name of [
    'crc32',
    'xmodem',
    'CRC-32/BZIP2',
    'CRC-5/EPC',
    'CRC-5/USB',
    'adler32',
    'fletcher16',
    'crc64xz',
  ]) {
    const [checksum, plain] = [algorithm(name), algorithm(name).using('portable')];
    for (let length = 0; length < 70; length++) {
      for (const odd of ['', '\0', '\x80', '\u0141', '\ud800']) {
        for (const text of ['abc'.repeat(30).slice(0, length) + odd, odd + 'z'.repeat(length)]) {
          const bytes = Buffer.from(text);
          expect([checksum(text), checksum(text, checksum.check)]).toEqual([
            plain(bytes),
            plain(bytes, checksum.check),
          ]);
        }
      }
    }
  }
});

test('combine gives the same values once it has built its tables', () => {
  const lengths = [1, 16, 255, 2 ** 31, 2 ** 32 + 5, 2 ** 53 - 1, ...new Uint32Array(xorshift(320).buffer)];
  for (const name of ['crc32', 'CRC-32/BZIP2', 'CRC-12/UMTS', 'CRC-3/GSM', 'CRC-40/GSM', 'crc64nvme', 'CRC-64/WE']) {
    const checksum = algorithm(name);
    const [first, second] = [checksum('first'), checksum('second')];
    // A length that is a bigint never uses the tables.
    const expected = lengths.map((length) => checksum.combine(first, second, BigInt(length)));
    for (let round = 0; round < 2; round++) {
      expect(
        lengths.map((length) => checksum.combine(first, second, length)),
        name,
      ).toEqual(expected);
    }
    expect(checksum.combine(first, second, 0)).toBe(first);
  }
  expect(crc32.combine(crc32('1234') | 0, crc32('56789') | 0, 5)).toBe(0xcbf43926);
});

describe('many and ranges', () => {
  const data = xorshift(70_100);
  const offsets = Uint32Array.from({ length: 70_000 }, (_, i) => i);
  const lengths = Array.from(offsets, (offset) => offset % 100);
  const items = lengths.map((length, i) => data.subarray(i, i + length));
  const expected = Uint32Array.from(items, (item) => zlib.crc32(item)).join();

  test.each([crc32, crc32.using('js')])('fill `into`, past the size of one native call', (checksum) => {
    const into = new Uint32Array(70_001).fill(5);
    expect(checksum.ranges(data, offsets, lengths, into)).toBe(into);
    expect(into.join() === `${expected},5`).toBe(true);
    expect(checksum.many(items, into.fill(5))).toBe(into);
    expect(into.join() === `${expected},5`).toBe(true);
  });

  test('name what is wrong', () => {
    const into = new Uint32Array(2);
    expect(() => crc32.many(['a', 'b', 'c'], into)).toThrow(/at least 3, for 3 items/);
    expect(() => crc32.many(['a', 5])).toThrow(/items\[1\]/);
    expect(() => xxh3.ranges('abc', [0], [1], into)).toThrow(/BigUint64Array/);
    expect(() => crc32.ranges('abc', into, [1, 1], into)).toThrow(/overlap offsets/);
    expect(() => crc32.ranges(into, [0], [1], into)).toThrow(/overlap data/);
    for (const bad of [-1, 0.5, 4, Number.NaN, '1', 1n, undefined]) {
      expect(() => crc32.ranges('abc', [0, bad], [0, 0])).toThrow(/offsets\[1\]/);
      expect(() => crc32.ranges('abc', [0, 0], [0, bad])).toThrow(/lengths\[1\]/);
    }
  });

  test('survive a getter that makes another call', () => {
    crc32.ranges('abcdefgh', [0, 1], [2, 2]);
    const reentering = {
      length: 2,
      0: 0,
      get 1() {
        crc32.ranges('abcdefgh', [3, 4], [2, 2]);
        return 4;
      },
    };
    expect([...crc32.ranges('123456789', reentering, [4, 5])]).toEqual([zlib.crc32('1234'), zlib.crc32('56789')]);
  });
});

test('a layout of pages that cannot work is refused before anything is written', () => {
  const t10dif = algorithm('CRC-16/T10-DIF');
  const layout = { pageSize: 520, covers: [0, 512], storedAt: 512, byteOrder: 'big' };
  const data = Buffer.alloc(1040, 1);
  const faults = [
    { storedAt: 511 },
    { storedAt: 519 },
    { covers: [513, 520] },
    { covers: [0, 521] },
    { covers: [5, 5] },
    { covers: [0] },
    { byteOrder: undefined },
    { pageSize: 521 },
    { stored: 1 },
  ];
  for (const fault of faults) {
    expect(() => t10dif.sealPages(data, { ...layout, ...fault }), JSON.stringify(fault)).toThrow(/must be/);
  }
  expect(() => t10dif.sealPages('x'.repeat(520), layout)).toThrow(TypeError);
  expect(data.every((byte) => byte === 1)).toBe(true);
  expect(t10dif.verifyPages(new ArrayBuffer(0), layout)).toEqual([]);
  t10dif.sealPages(data.subarray(520), layout);
  expect(t10dif.verifyPages(data, layout)).toEqual([0]);
});

describe('saved states of version 2', () => {
  const fixture = readFileSync(new URL('../fixtures/saved-states-v2.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const message = xorshift(2000);
  const sealed = (body: string) => `${body};${zlib.crc32(body).toString(16).padStart(8, '0')}`;

  test.each(fixture.map((saved) => saved.split(';')))('still open: %s %s after %s bytes', (...fields) => {
    const checksum = algorithm(fields[1]);
    for (const variant of [checksum, checksum.using('js')]) {
      expect(
        variant
          .create(fields.join(';'))
          .update(message.subarray(Number(fields[2])))
          .value(),
      ).toBe(checksum(message));
    }
  });

  test('are refused if their parts disagree, or their version is newer', () => {
    const [version, definition, length, state] = xxh3.create().update('12345').save().split(';');
    expect(xxh3.create(sealed(`${version};${definition};${length};${state};`)).value()).toBe(xxh3('12345'));
    for (const body of [
      `sumkit2;XXH3;6;${state};`,
      `sumkit1;XXH3;5;${state};`,
      `sumkit2;XXH3;5;1${'0'.repeat(800)}5;`,
      `sumkit2;XXH3;5;${state};00`,
    ]) {
      expect(() => xxh3.create(sealed(body))).toThrow(/can reach/);
    }
    expect(() => xxh3.create(sealed(`sumkit3;XXH3;5;${state};`))).toThrow(/newer sumkit/);
  });
});

test('an async call under fake timers does not stop later ones', async () => {
  vi.useFakeTimers({ toFake: ['setImmediate'] });
  const stalled = crc32.async('1234');
  vi.useRealTimers();
  expect(await Promise.all([crc32.async('123456789'), stalled])).toEqual([0xcbf43926, zlib.crc32('1234')]);
});

test('algorithms of another copy of the package are accepted', async () => {
  const other = createRequire(import.meta.url)(join(ROOT, 'dist/cjs/index.js'));
  expect(other.crc32c).not.toBe(crc32c);
  const custom = other.defineCrc({ width: 16, poly: 0x1021, name: 'CRC-32' });
  const { values } = await checksumFile(scratchFile('123456789'), [other.crc32c, custom, other.xxh32]);
  expect(values).toEqual([0xe3069283, 0x31c3, 0x937bad67]);
  expect([isCrc(other.crc32c), crcTable(other.crc32)[1]]).toEqual([true, 0x77073096]);
  expect(() => isCrc((() => 0) as never)).toThrow(/an algorithm of sumkit/);
});

test('TypeScript knows the type of a named value, and what compiled before still does', () => {
  const named = [...algorithms(), ...hashes()].flatMap(({ id, aliases, width }) =>
    [id, ...aliases].map((name) => `algorithm('${name}')('') satisfies ${width <= 32 ? 'number' : 'bigint'};`),
  );
  const path = join(scratchFolder(), 'names.cts');
  writeFileSync(
    path,
    `import { algorithm, type Checksum, type Value } from ${JSON.stringify(join(ROOT, 'dist/types/index.js'))};
    declare const [name, value]: [string, Value];
    ${named.join('\n')}
    algorithm('modbus')('') & 0xff;
    algorithm('modbus').format(value);
    algorithm('modbus')('', value);
    algorithm<bigint>('crc64xz')('') satisfies bigint;
    export const inferred: Checksum<number> = algorithm(name);
    export const all: Checksum[] = [algorithm('crc32'), algorithm('xxh3'), ...[name].map(algorithm)];
    // @ts-expect-error
    algorithm(name)('') & 0xff;
    // @ts-expect-error
    algorithm('width=64 poly=27')('') & 0xff;`,
  );
  const flags = [
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--ignoreConfig',
    '--module',
    'nodenext',
    '--target',
    'es2023',
  ];
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { status, stdout } = run(process.execPath, [tsc, ...flags, path]);
  expect([stdout, status]).toEqual(['', 0]);
});

test.runIf(runs('large'))('a buffer that is longer than any typed array', { timeout: 300_000 }, async () => {
  const buffer = new ArrayBuffer(2 ** 32 + 1);
  const ofZeros = (length: number) => zlib.crc32(Buffer.alloc(length));
  expect([crc32(buffer), crc32(buffer, 0), crc32.create().update(buffer).value(), await crc32.async(buffer)]).toEqual(
    Array(4).fill(0x41d912ff),
  );
  new DataView(buffer).setUint8(2 ** 32, 0x31);
  expect(crc32.many([buffer])[0]).toBe(zlib.crc32('1', 0xd202ef8d));
  expect([...crc32.blocks(buffer, 2 ** 20).slice(-2)]).toEqual([ofZeros(2 ** 20), zlib.crc32('1')]);
  expect([...crc32.ranges(buffer, [5, 2 ** 32], [7, 1])]).toEqual([ofZeros(7), zlib.crc32('1')]);
  // 2^32 + 1 is 641 × 6700417.
  const layout = { pageSize: 6700417, covers: [4, 6700417], storedAt: 0, byteOrder: 'big' };
  crc32.sealPages(buffer, layout);
  new DataView(buffer).setUint8(2 ** 32, 0);
  expect(crc32.verifyPages(buffer, layout)).toEqual([640]);
});

test('a CRC combines rightly when a length repeats, doubles or changes', () => {
  const data = Buffer.alloc(400, 'combine');
  // The first is too wide for the tables, and the second is new, so it has none yet.
  for (const crc of [algorithm('CRC-82/DARC'), algorithm('width=32 poly=0x04c11db7')]) {
    for (const length of [0, 3, 3, 6, 12, 12, 5, 10, 160, 320, 1, 0, 2]) {
      const [first, second] = [data.subarray(0, 7), data.subarray(7, 7 + length)];
      expect(crc.combine(crc(first), crc(second), length)).toBe(crc(data.subarray(0, 7 + length)));
    }
  }
});
