/**
 * The state of a hash that keeps unfinished input. Limbs 0 and 1 count the message's bytes, and input is packed into
 * later limbs in little-endian order. native/state_bytes.h reads the same layout.
 *
 * @module
 */

/** The little-endian word at a byte, as a signed integer. */
export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** Whether the message so far has fewer than `count` bytes. */
export function isShorterThan(state: Int32Array, count: number): boolean {
  return state[1] === 0 && state[0] >>> 0 < count;
}

/** Adds to the number of bytes so far. */
export function addLength(state: Int32Array, count: number): void {
  const low = (state[0] >>> 0) + count;
  state[0] = low;
  state[1] += Math.floor(low / 2 ** 32);
}

/** Copies `count` bytes out of the limbs from `limb` on, to the start of `into`. */
export function unpackBytes(state: Int32Array, limb: number, count: number, into: Uint8Array): void {
  for (let i = 0; i < count; i++) into[i] = state[limb + (i >> 2)] >> (8 * (i & 3));
}

/** Copies `bytes[start..end)` into limbs that are zero there, `offset` bytes after the start of `limb`. */
export function packBytes(
  state: Int32Array,
  limb: number,
  offset: number,
  bytes: Uint8Array,
  start: number,
  end: number,
): void {
  for (let i = offset, at = start; at < end; i++, at++) state[limb + (i >> 2)] |= bytes[at] << (8 * (i & 3));
}

/** Adds the whole rows `bytes[start..end)` to a state. `isFirst` says that they start the message. */
type AddRows = (state: Int32Array, bytes: Uint8Array, start: number, end: number, isFirst: boolean) => void;

/** The layout of a hash that takes whole rows: the length, one row of lanes, and one row of pending input. */
export class RowState {
  private readonly row: Uint8Array;
  private readonly pendingLimb: number;

  /** `size` is the number of bytes in a row, a power of two. */
  constructor(
    private readonly size: number,
    private readonly addRows: AddRows,
  ) {
    this.row = new Uint8Array(size);
    this.pendingLimb = 2 + size / 4;
  }

  /** The state of the empty message, from the limbs of the lanes. */
  initial(lanes: ArrayLike<number>): Int32Array {
    const state = new Int32Array(2 + this.size / 2);
    state.set(lanes, 2);
    return state;
  }

  /** The pending bytes, padded with zeros to a row. The array is reused by the next call. */
  pending(state: Int32Array): Uint8Array {
    unpackBytes(state, this.pendingLimb, this.size, this.row);
    return this.row.fill(0, state[0] & (this.size - 1));
  }

  /** Advances a state over `bytes[start..end)`. */
  update(state: Int32Array, bytes: Uint8Array, start: number, end: number): void {
    const { size, pendingLimb } = this;
    const held = state[0] & (size - 1);
    const isFirst = isShorterThan(state, size);
    const rowsStart = Math.min(end, start + (-held & (size - 1)));
    const rowsEnd = end - ((end - rowsStart) % size);
    addLength(state, end - start);
    packBytes(state, pendingLimb, held, bytes, start, rowsStart);
    if (held + (rowsStart - start) === size) {
      unpackBytes(state, pendingLimb, size, this.row);
      this.addRows(state, this.row, 0, size, isFirst);
      state.fill(0, pendingLimb, pendingLimb + size / 4);
    }
    if (rowsEnd > rowsStart) this.addRows(state, bytes, rowsStart, rowsEnd, isFirst && held === 0);
    packBytes(state, pendingLimb, 0, bytes, rowsEnd, end);
  }
}
