import type { Update } from '../engine/descriptor.js';
import { deferred } from '../engine/state.js';
import { type ByteOrder, concatenate } from '../reference/words.js';
import * as reference from '../reference/zfs.js';
import { createChecksum } from './checksum.js';
import { createSum } from './sums/descriptor.js';
import type { Checksum } from './types.js';
import { carryOf, read32 } from './words.js';

/** The state's limbs are b1, b0, a1, a0, two each. The lanes are independent, so each takes a pass of its own. */
function fletcher2Update(bigEndian: boolean): Update {
  const [lowAt, highAt] = bigEndian ? [4, 0] : [0, 4];
  return (state, bytes, start, end) => {
    for (let lane = 0; lane < 2; lane++) {
      const [aAt, bAt] = [6 - 2 * lane, 2 - 2 * lane];
      let [aLow, aHigh, bLow, bHigh] = [state[aAt], state[aAt + 1], state[bAt], state[bAt + 1]];
      for (let pair = start; pair < end; pair += 16) {
        const low = read32(bytes, pair + 8 * lane + lowAt, end, bigEndian);
        const a = (aLow + low) | 0;
        const b = (bLow + a) | 0;
        aHigh = (aHigh + read32(bytes, pair + 8 * lane + highAt, end, bigEndian) + carryOf(aLow, low, a)) | 0;
        bHigh = (bHigh + aHigh + carryOf(bLow, a, b)) | 0;
        aLow = a;
        bLow = b;
      }
      state.set([aLow, aHigh], aAt);
      state.set([bLow, bHigh], bAt);
    }
  };
}

function combineFletcher2(first: bigint, second: bigint, secondLength: bigint): bigint {
  const pairs = (secondLength + 15n) / 16n;
  const [x, y] = [first, second].map((value) => [value >> 192n, value >> 128n, value >> 64n, value]);
  const joined = [x[0] + y[0], x[1] + y[1], x[2] + y[2] + pairs * x[0], x[3] + y[3] + pairs * x[1]];
  return concatenate(
    joined.map((word) => BigInt.asUintN(64, word)),
    64,
  );
}

function naming(
  name: string,
  byteOrder: ByteOrder,
): { id: string; definition: string; aliases: string[]; family: 'zfs' } {
  const alias = byteOrder === 'big' ? `${name}/BE` : name;
  return { id: `ZFS-${alias}`, definition: `ZFS-${alias}`, aliases: [alias], family: 'zfs' };
}

function createFletcher2(byteOrder: ByteOrder): Checksum<bigint> {
  return createChecksum({
    ...naming('FLETCHER2', byteOrder),
    model: { kind: 'fletcher2', byteOrder },
    width: 256,
    wordSize: 16,
    init: new Int32Array(8),
    reference: (message) => reference.fletcher2(message, byteOrder),
    combine: combineFletcher2,
    update: deferred(() => fletcher2Update(byteOrder === 'big')),
    jsLimit: 0,
    native: { family: 'fletcher2', parameters: [byteOrder === 'big'] },
  });
}

function createFletcher4(byteOrder: ByteOrder): Checksum<bigint> {
  return createSum(
    { ...naming('FLETCHER4', byteOrder), reference: (message) => reference.fletcher4(message, byteOrder) },
    { wordBits: 32, byteOrder, sums: 4, modulus: 2n ** 64n, init: [0n, 0n, 0n, 0n], sumBits: 64, firstSumHigh: true },
  );
}

/** ZFS fletcher2 of little-endian words: one 256-bit value, the first of its four words most significant. */
export const fletcher2: Checksum<bigint> = /* @__PURE__ */ createFletcher2('little');

/** ZFS fletcher4 of little-endian words: one 256-bit value, the first of its four words most significant. */
export const fletcher4: Checksum<bigint> = /* @__PURE__ */ createFletcher4('little');

/** The variants that have no export. `algorithm()` finds them by name. */
export function zfsDialects(): Checksum[] {
  return [createFletcher2('big'), createFletcher4('big')];
}
