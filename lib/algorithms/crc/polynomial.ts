import { reflect } from '../../reference/words.js';

/** A CRC's value as its register holds it, or the reverse. */
export function oriented(value: bigint, { width, refout }: { width: number; refout: boolean }): bigint {
  return refout ? reflect(value, width) : value;
}

/** Arithmetic on polynomials over GF(2), modulo a CRC's generator. Bit i is the coefficient of x^i. */
export class PolynomialRing {
  readonly #topTerm: bigint;
  readonly #generator: bigint;
  /** x^(2^k), for as many k as have been needed. */
  readonly #squares: bigint[] = [];
  /** The exponent of the latest `shift`, and that power of x. */
  #exponent = 0n;
  #power = 1n;

  /** `poly` leaves out the top term, as in the catalogue. */
  constructor(width: number, poly: bigint) {
    this.#topTerm = 1n << BigInt(width);
    this.#generator = this.#topTerm | poly;
  }

  timesX(a: bigint): bigint {
    const shifted = a << 1n;
    return shifted >= this.#topTerm ? shifted ^ this.#generator : shifted;
  }

  multiply(a: bigint, b: bigint): bigint {
    // The first cross-check runs this in V8's interpreter, where a call or an iterator costs more than the arithmetic.
    const topTerm = this.#topTerm;
    const generator = this.#generator;
    const bits = b.toString(2);
    let product = 0n;
    for (let i = 0; i < bits.length; i++) {
      product <<= 1n;
      if (product >= topTerm) product ^= generator;
      if (bits[i] === '1') product ^= a;
    }
    return product;
  }

  /** a · x^exponent, in O(log exponent) multiplications. Equal parts repeat an exponent, and a probe doubles it. */
  shift(a: bigint, exponent: bigint): bigint {
    const latest = this.#power;
    if (exponent !== this.#exponent) {
      this.#power = exponent === 2n * this.#exponent ? this.multiply(latest, latest) : this.#powerOfX(exponent);
      this.#exponent = exponent;
    }
    return this.multiply(this.#power, a);
  }

  #powerOfX(exponent: bigint): bigint {
    const squares = this.#squares;
    let power = 1n;
    for (let k = 0, rest = exponent; rest > 0n; k++, rest >>= 1n) {
      squares[k] ??= k === 0 ? this.timesX(1n) : this.multiply(squares[k - 1], squares[k - 1]);
      if (rest & 1n) power = this.multiply(squares[k], power);
    }
    return power;
  }
}
