import { resumedHasher } from '../algorithms/checksum.js';
import type { Checksum, Hasher, Value } from '../algorithms/types.js';
import { elementsPerValue, type Values } from '../engine/blocks.js';
import type { State } from '../engine/descriptor.js';
import { toState } from '../engine/state.js';
import { type FileAlgorithm, isChecksum } from './algorithms.js';
import type { DigestHasher } from './digests.js';

/** The values of some consecutive blocks: an array for each algorithm. */
export type Blocks = Values[];

export function valueAt(values: Values, index: number, width: number): Value {
  if (width <= 64) return values[index];
  const elements = elementsPerValue(width);
  const words = values.subarray(index * elements, (index + 1) * elements) as BigUint64Array;
  return words.reduce((high, word) => (high << 64n) | word);
}

export function countValues(values: Values, width: number): number {
  return values.length / elementsPerValue(width);
}

/** The reverse of `valueAt`. It also takes digests that are wider than any checksum. */
function arrayOf(value: Value, width: number): Values {
  if (width <= 32) return Uint32Array.of(Number(value));
  const length = elementsPerValue(width);
  return BigUint64Array.from({ length }, (_, i) => BigInt(value) >> BigInt(64 * (length - 1 - i)));
}

/** Turns bytes that arrive in any pieces into the values of their blocks. Other threads may sum some of the pieces. */
export class BlockSums {
  /** The bytes in the unfinished block. */
  filled = 0;
  private hashers: (Hasher | DigestHasher)[];

  /** With a `blockSize` of Infinity, everything is one unfinished block. */
  constructor(
    readonly algorithms: readonly FileAlgorithm[],
    readonly blockSize: number,
  ) {
    this.hashers = algorithms.map((algorithm) => algorithm.create());
  }

  /** Takes the next bytes, and gives the blocks that they complete. */
  *update(bytes: Uint8Array): Generator<Blocks> {
    const { algorithms, blockSize } = this;
    for (let start = 0; start < bytes.length; ) {
      const left = bytes.length - start;
      const areWhole = this.filled === 0 && left >= blockSize && algorithms.every(isChecksum);
      const length = areWhole ? left - (left % blockSize) : Math.min(left, blockSize - this.filled);
      const part = bytes.subarray(start, start + length);
      start += length;
      if (areWhole) {
        yield algorithms.map((algorithm) => algorithm.blocks(part, blockSize));
        continue;
      }
      for (const hasher of this.hashers) hasher.update(part);
      this.filled += length;
      if (this.filled === blockSize) yield this.endBlock(this.values());
    }
  }

  /**
   * Takes the values that another thread found for the next bytes. Those are whole blocks, or else a part of one block
   * that ends at a word or at the block's end. A part needs algorithms that can combine.
   */
  *absorb(piece: Blocks, length: number): Generator<Blocks> {
    if (length >= this.blockSize) {
      yield piece;
      return;
    }
    const checksums = this.algorithms.filter(isChecksum);
    const values = checksums.map((checksum, i) => {
      const value = valueAt(piece[i], 0, checksum.width);
      return this.filled === 0 ? value : checksum.combine(this.hashers[i].value(), value, length);
    });
    const states = checksums.map(({ width }, i) => toState(BigInt(values[i]), width));
    if (this.filled + length === this.blockSize) yield this.endBlock(values);
    else this.resume(checksums, states, this.filled + length);
  }

  /** Continues from the states after the first `length` bytes of the unfinished block, which are whole words. */
  resume(checksums: readonly Checksum[], states: readonly State[], length: number): void {
    this.filled = length;
    this.hashers = states.map((state, i) => resumedHasher(checksums[i], state, length));
  }

  /** The values of the unfinished block. */
  values(): Value[] {
    return this.hashers.map((hasher) => hasher.value());
  }

  /** Gives a short last block, if there is one. */
  *end(): Generator<Blocks> {
    if (this.filled > 0) yield this.endBlock(this.values());
  }

  private endBlock(values: Value[]): Blocks {
    this.filled = 0;
    for (const hasher of this.hashers) hasher.reset();
    return this.algorithms.map(({ width }, i) => arrayOf(values[i], width));
  }
}
