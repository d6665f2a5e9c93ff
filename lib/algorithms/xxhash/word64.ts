import { toState } from '../../engine/state.js';
import { wordAt } from '../byte-state.js';
import { carryOf, swapBytes } from '../words.js';

/**
 * The high 32 bits of a whole number, from its exact low 32 bits and a floating-point estimate. The estimate must be
 * within 2^30 of the number: rounding then removes its error.
 */
export function highPart(estimate: number, low: number): number {
  return ((estimate - (low >>> 0)) * 2 ** -32 + 0.5) | 0;
}

/** Numbers modulo 2^64, as two limbs each. */
export function limbsOf(words: readonly bigint[]): Int32Array {
  const limbs = new Int32Array(2 * words.length);
  for (let i = 0; i < words.length; i++) limbs.set(toState(words[i], 64), 2 * i);
  return limbs;
}

/** The high half of the product of two unsigned 32-bit numbers. A double is within 2^11 of that product. */
function highProduct(a: number, b: number): number {
  return highPart((a >>> 0) * (b >>> 0), Math.imul(a, b));
}

/**
 * An unsigned 64-bit number in two 32-bit halves. Each method changes it in place and returns it, so the `js` kernels
 * allocate nothing. Bigints would be many times slower on engines that do not optimize them.
 */
export class Word64 {
  low = 0;
  high = 0;

  static of(value: bigint): Word64 {
    return new Word64().set(Number(BigInt.asIntN(32, value)) | 0, Number(BigInt.asIntN(32, value >> 32n)) | 0);
  }

  set(low: number, high: number): this {
    this.low = low;
    this.high = high;
    return this;
  }

  copy(other: Word64): this {
    return this.set(other.low, other.high);
  }

  /** Reads 8 little-endian bytes. */
  load(bytes: Uint8Array, at: number): this {
    return this.set(wordAt(bytes, at), wordAt(bytes, at + 4));
  }

  loadLimbs(limbs: Int32Array, at: number): this {
    return this.set(limbs[at], limbs[at + 1]);
  }

  storeLimbs(limbs: Int32Array, at: number): void {
    limbs[at] = this.low;
    limbs[at + 1] = this.high;
  }

  addHalves(low: number, high: number): this {
    const sum = (this.low + low) | 0;
    return this.set(sum, (this.high + high + carryOf(this.low, low, sum)) | 0);
  }

  add(other: Word64): this {
    return this.addHalves(other.low, other.high);
  }

  negate(): this {
    return this.set(~this.low, ~this.high).addHalves(1, 0);
  }

  xor(other: Word64): this {
    return this.set(this.low ^ other.low, this.high ^ other.high);
  }

  /** Keeps the low 64 bits of the product. */
  multiply(other: Word64): this {
    const { low, high } = this;
    const crossed = Math.imul(low, other.high) + Math.imul(high, other.low);
    return this.set(Math.imul(low, other.low), (highProduct(low, other.low) + crossed) | 0);
  }

  /** Keeps the low 64 bits of the product, and writes the high 64 bits to `upper`. */
  multiplyWide(other: Word64, upper: Word64): this {
    const { low, high } = this;
    const second = highProduct(low, other.low) >>> 0;
    const middle = second + (Math.imul(low, other.high) >>> 0) + (Math.imul(high, other.low) >>> 0);
    upper
      .set(Math.imul(high, other.high), highProduct(high, other.high))
      .addHalves(highProduct(low, other.high), 0)
      .addHalves(highProduct(high, other.low), 0)
      .addHalves((middle * 2 ** -32) | 0, 0);
    return this.set(Math.imul(low, other.low), middle | 0);
  }

  /** Rotates left by 1 to 63 bits, but not by 32. */
  rotate(bits: number): this {
    const low = bits < 32 ? this.low : this.high;
    const high = bits < 32 ? this.high : this.low;
    return this.set((low << bits) | (high >>> -bits), (high << bits) | (low >>> -bits));
  }

  /** Shifts right by 1 to 63 bits. */
  shiftRight(bits: number): this {
    if (bits >= 32) return this.set((this.high >>> (bits - 32)) | 0, 0);
    return this.set((this.low >>> bits) | (this.high << -bits), this.high >>> bits);
  }

  /** XORs the number with itself shifted right. */
  xorShift(bits: number): this {
    const { low, high } = this;
    this.shiftRight(bits);
    return this.set(this.low ^ low, this.high ^ high);
  }

  swapBytes(): this {
    return this.set(swapBytes(this.high), swapBytes(this.low));
  }
}
