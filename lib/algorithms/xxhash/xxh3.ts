/**
 * The `js` kernel of XXH3 and XXH128. native/xxhash/xxh3.h explains the method.
 *
 * The state is the length, eight 64-bit accumulators, and 240 bytes. These hold the whole message while it fits, and
 * after that its last 64 bytes followed by zeros.
 *
 * @module
 */
import { secretFor } from '../../reference/xxh3.js';
import { PRIMES_32, PRIMES_64 } from '../../reference/xxhash.js';
import { addLength, isShorterThan, packBytes, unpackBytes, wordAt } from '../byte-state.js';
import { avalanche, Formulas, foldedProduct } from './formulas.js';
import type { XxhKernel } from './kernel.js';
import { P1, P2 } from './primes.js';
import { highPart, limbsOf, Word64 } from './word64.js';

const STRIPE = 64;
const BLOCK_STRIPES = 16;
const LONGEST_SHORT = 240;
const SUMS_LIMB = 2;
const KEPT_LIMB = SUMS_LIMB + STRIPE / 4;
const LIMBS = KEPT_LIMB + LONGEST_SHORT / 4;

const SCRAMBLE_PRIME = /* @__PURE__ */ Word64.of(0x9e3779b1n);
const hash = /* @__PURE__ */ new Word64();
const x = /* @__PURE__ */ new Word64();
const y = /* @__PURE__ */ new Word64();
const key = /* @__PURE__ */ new Word64();
/** The kept bytes of a state, followed by up to a stripe of new ones. */
const joined = /* @__PURE__ */ new Uint8Array(LONGEST_SHORT + STRIPE);
/** The length and the accumulators of a message that is being finished. */
const finalSums = /* @__PURE__ */ new Int32Array(KEPT_LIMB);

/**
 * Adds up to 16 stripes, one column of words at a time. `keys` has the secret's 32-bit words, and each stripe's key
 * starts two words after the one before. Sixteen products sum to less than 2^68, so their sum in doubles is within 2^20
 * of the exact one.
 */
function addRun(
  state: Int32Array,
  bytes: Uint8Array,
  start: number,
  count: number,
  keys: Int32Array,
  firstKey: number,
) {
  for (let column = 0; column < 8; column++) {
    let [productsLow, products, wordsLow, wordsHigh] = [0, 0, 0, 0];
    for (let i = 0, at = start + 8 * column, k = firstKey + 2 * column; i < count; i++, at += STRIPE, k += 2) {
      const low = wordAt(bytes, at);
      const high = wordAt(bytes, at + 4);
      productsLow = (productsLow + Math.imul(low ^ keys[k], high ^ keys[k + 1])) | 0;
      products += ((low ^ keys[k]) >>> 0) * ((high ^ keys[k + 1]) >>> 0);
      wordsLow += low >>> 0;
      wordsHigh = (wordsHigh + high) | 0;
    }
    const own = SUMS_LIMB + 2 * column;
    const neighbour = SUMS_LIMB + 2 * (column ^ 1);
    x.loadLimbs(state, own).addHalves(productsLow, highPart(products, productsLow)).storeLimbs(state, own);
    x.loadLimbs(state, neighbour).addHalves(wordsLow | 0, (wordsHigh + highPart(wordsLow, wordsLow)) | 0);
    x.storeLimbs(state, neighbour);
  }
}

const wordsOf = (bytes: Uint8Array): Int32Array =>
  Int32Array.from({ length: bytes.length >> 2 }, (_, i) => wordAt(bytes, 4 * i));

/** The computation for one seed. */
class Xxh3 {
  private readonly formulas: Formulas;
  private readonly secret: Uint8Array;
  private readonly keys: Int32Array;
  private readonly lastKey: Int32Array;

  constructor(
    seed: bigint,
    private readonly isWide: boolean,
  ) {
    this.formulas = new Formulas(seed);
    this.secret = secretFor(seed);
    this.keys = wordsOf(this.secret);
    this.lastKey = wordsOf(this.secret.subarray(121));
  }

  update(state: Int32Array, bytes: Uint8Array, start: number, end: number): void {
    const length = end - start;
    if (isShorterThan(state, LONGEST_SHORT + 1 - length)) packBytes(state, KEPT_LIMB, state[0], bytes, start, end);
    else this.updateLong(state, bytes, start, end);
    addLength(state, length);
  }

  finish(state: Int32Array, out: Int32Array): void {
    if (isShorterThan(state, LONGEST_SHORT + 1)) {
      unpackBytes(state, KEPT_LIMB, state[0], joined);
      this.sumShort(out, joined, 0, state[0]);
    } else {
      for (let i = 0; i < KEPT_LIMB; i++) finalSums[i] = state[i];
      unpackBytes(state, KEPT_LIMB, STRIPE, joined);
      this.finishLong(out, joined, 0);
    }
  }

  sum(out: Int32Array, bytes: Uint8Array, start: number, end: number, init: Int32Array): void {
    const length = end - start;
    if (length <= LONGEST_SHORT) {
      this.sumShort(out, bytes, start, length);
    } else {
      for (let i = 0; i < KEPT_LIMB; i++) finalSums[i] = init[i];
      addLength(finalSums, length);
      this.addStripes(finalSums, bytes, start, Math.floor((length - 1) / STRIPE), 0);
      this.finishLong(out, bytes, end - STRIPE);
    }
  }

  private sumShort(out: Int32Array, bytes: Uint8Array, start: number, length: number): void {
    if (this.isWide) this.formulas.sum128(out, bytes, start, length);
    else this.formulas.sum64(bytes, start, length).storeLimbs(out, 0);
  }

  /** Adds the message's last stripe to `finalSums`, and merges them. */
  private finishLong(out: Int32Array, bytes: Uint8Array, lastStripe: number): void {
    addRun(finalSums, bytes, lastStripe, 1, this.lastKey, 0);
    this.merge(hash.loadLimbs(finalSums, 0).multiply(P1), 11).storeLimbs(out, 0);
    if (!this.isWide) return;
    hash.loadLimbs(finalSums, 0).multiply(P2);
    this.merge(hash.set(~hash.low, ~hash.high), 117).storeLimbs(out, 2);
  }

  /** For new bytes that take the message past 240. It leaves the state's length to the caller. */
  private updateLong(state: Int32Array, bytes: Uint8Array, start: number, end: number): void {
    const length = end - start;
    const wasShort = isShorterThan(state, LONGEST_SHORT + 1);
    const kept = wasShort ? state[0] : STRIPE;
    // The last `pending` of the kept bytes are not in the accumulators yet.
    const pending = wasShort ? kept : ((state[0] - 1) & (STRIPE - 1)) + 1;
    const stripe = (state[0] - pending) >>> 6;

    // The stripes that start in the kept bytes are read from a copy that runs on into the new ones.
    unpackBytes(state, KEPT_LIMB, kept, joined);
    for (let i = 0; i < length && i < STRIPE; i++) joined[kept + i] = bytes[start + i];
    const count = Math.floor((pending + length - 1) / STRIPE);
    const early = Math.min(count, Math.ceil(pending / STRIPE));
    this.addStripes(state, joined, kept - pending, early, stripe);
    this.addStripes(state, bytes, start + early * STRIPE - pending, count - early, stripe + early);

    state.fill(0, KEPT_LIMB, LIMBS);
    if (length >= STRIPE) packBytes(state, KEPT_LIMB, 0, bytes, end - STRIPE, end);
    else packBytes(state, KEPT_LIMB, 0, joined, kept + length - STRIPE, kept + length);
  }

  /** Adds `count` ordinary stripes, of which the first is number `first` of the message. */
  private addStripes(state: Int32Array, bytes: Uint8Array, start: number, count: number, first: number): void {
    for (let done = 0, stripe = first % BLOCK_STRIPES; done < count; stripe = 0) {
      const run = Math.min(count - done, BLOCK_STRIPES - stripe);
      addRun(state, bytes, start + done * STRIPE, run, this.keys, 2 * stripe);
      if (stripe + run === BLOCK_STRIPES) this.scramble(state);
      done += run;
    }
  }

  private scramble(state: Int32Array): void {
    for (let i = 0; i < STRIPE / 4; i += 2) {
      x.loadLimbs(state, SUMS_LIMB + i).xorShift(47);
      x.xor(key.loadLimbs(this.keys, 32 + i)).multiply(SCRAMBLE_PRIME);
      x.storeLimbs(state, SUMS_LIMB + i);
    }
  }

  private merge(sum: Word64, keyAt: number): Word64 {
    for (let at = 0; at < STRIPE; at += 16) {
      x.loadLimbs(finalSums, SUMS_LIMB + at / 4).xor(key.load(this.secret, keyAt + at));
      y.loadLimbs(finalSums, SUMS_LIMB + at / 4 + 2).xor(key.load(this.secret, keyAt + at + 8));
      sum.add(foldedProduct(x, y));
    }
    return avalanche(sum);
  }
}

export function xxh3Kernel(seed: bigint, isWide: boolean): XxhKernel {
  const [p1, p2, p3, p4, p5] = PRIMES_64;
  const init = new Int32Array(LIMBS);
  init.set(limbsOf([PRIMES_32[2], p1, p2, p3, p4, PRIMES_32[1], p5, PRIMES_32[0]]), SUMS_LIMB);
  let kernel: Xxh3;
  return {
    init,
    jsLimit: -1,
    prepare() {
      kernel = new Xxh3(seed, isWide);
    },
    update: (state, bytes, start, end) => kernel.update(state, bytes, start, end),
    finish: (state, out) => kernel.finish(state, out),
    sum: (out, bytes, start, end) => kernel.sum(out, bytes, start, end, init),
  };
}
