/**
 * The `js` kernel of XXH64. Its state is the length, four 64-bit lanes, and up to 31 pending bytes.
 *
 * @module
 */
import { PRIMES_64 } from '../../reference/xxhash.js';
import { isShorterThan, RowState, wordAt } from '../byte-state.js';
import type { XxhKernel } from './kernel.js';
import { avalanche64, P1, P2, P3, P4, P5 } from './primes.js';
import { limbsOf, Word64 } from './word64.js';

const ROTATIONS = [1, 7, 12, 18];
const hash = /* @__PURE__ */ new Word64();
const word = /* @__PURE__ */ new Word64();
const scratchLanes = /* @__PURE__ */ new Int32Array(10);

function addRows(state: Int32Array, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at += 32) {
    for (let limb = 2, from = at; limb < 10; limb += 2, from += 8) {
      word
        .load(bytes, from)
        .multiply(P2)
        .addHalves(state[limb], state[limb + 1]);
      word.rotate(31).multiply(P1).storeLimbs(state, limb);
    }
  }
}

/** A lane's step from zero. */
const scrambled = (x: Word64): Word64 => x.multiply(P2).rotate(31).multiply(P1);

function merged(state: Int32Array): Word64 {
  hash.set(0, 0);
  for (let i = 0; i < 4; i++) hash.add(word.loadLimbs(state, 2 + 2 * i).rotate(ROTATIONS[i]));
  for (let i = 0; i < 4; i++) {
    hash.xor(scrambled(word.loadLimbs(state, 2 + 2 * i)));
    hash.multiply(P1).add(P4);
  }
  return hash;
}

/** Mixes the last bytes, which are fewer than a row, into `sum`. */
function finishWith(sum: Word64, bytes: Uint8Array, start: number, end: number): Word64 {
  let at = start;
  for (; at + 8 <= end; at += 8) {
    sum.xor(scrambled(word.load(bytes, at)));
    sum.rotate(27).multiply(P1).add(P4);
  }
  for (; at + 4 <= end; at += 4) {
    sum.xor(word.set(wordAt(bytes, at), 0).multiply(P1));
    sum.rotate(23).multiply(P2).add(P3);
  }
  for (; at < end; at++) {
    sum.xor(word.set(bytes[at], 0).multiply(P5));
    sum.rotate(11).multiply(P1);
  }
  return avalanche64(sum);
}

export function xxh64Kernel(seed: bigint): XxhKernel {
  const rows = new RowState(32, addRows);
  const [p1, p2, , , p5] = PRIMES_64;
  const withoutRows = Word64.of(seed + p5);
  const init = rows.initial(limbsOf([seed + p1 + p2, seed + p2, seed, seed - p1]));
  return {
    init,
    sum(out, bytes, start, end) {
      const length = end - start;
      const rowsEnd = end - (length % 32);
      if (rowsEnd > start) {
        for (let i = 2; i < 10; i++) scratchLanes[i] = init[i];
        addRows(scratchLanes, bytes, start, rowsEnd);
      }
      const sum = rowsEnd > start ? merged(scratchLanes) : hash.copy(withoutRows);
      finishWith(sum.addHalves(length | 0, (length / 2 ** 32) | 0), bytes, rowsEnd, end).storeLimbs(out, 0);
    },
    jsLimit: -1,
    update: (state, bytes, start, end) => rows.update(state, bytes, start, end),
    finish(state, out) {
      const sum = isShorterThan(state, 32) ? hash.copy(withoutRows) : merged(state);
      finishWith(sum.addHalves(state[0], state[1]), rows.pending(state), 0, state[0] & 31).storeLimbs(out, 0);
    },
  };
}
