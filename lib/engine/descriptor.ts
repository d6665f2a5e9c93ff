/** A computation in progress, as 32-bit limbs with the least significant first. It has at most 96. */
export type State = Int32Array;

/** Adds `bytes[start..end)` to a state. A ragged last word is padded with zeros. */
export type Update = (state: State, bytes: Uint8Array, start: number, end: number) => void;

/** The same for a value of up to 32 bits, which is passed and returned as a signed integer. */
export type NarrowUpdate = (value: number, bytes: Uint8Array, start: number, end: number) => number;

/** Which compiled kernels can compute an algorithm, and what they need to know. */
export interface NativeFamily {
  /** The family's name in the kernel table. */
  readonly family: string;
  /** At most 12 numbers of 64 bits. The family's header under native/ gives their order. */
  readonly parameters: readonly (number | bigint | boolean)[];
  /** Whether a kernel is expected to be slower on this CPU than those listed after it. It sets the default only. */
  loses?(kernel: string, features: readonly string[]): boolean;
  /** Whether a kernel takes milliseconds to prepare. If it is also expected to lose, it is not timed. */
  isSlowToPrepare?(kernel: string): boolean;
}

/**
 * All that the engine knows of an algorithm. A computation starts from `init`, passes through `update` for each piece
 * of the message, and ends with `finish`. Those three are also the algorithm's `js` kernel. Every kernel uses the same
 * layout of the state, so one computation can move between kernels.
 */
export interface Descriptor {
  readonly id: string;
  /** A text that `algorithm()` turns back into the same function. Saved states hold it, so it never changes. */
  readonly definition: string;
  readonly width: number;
  /** Every piece but the last must be a multiple of this many bytes. */
  readonly wordSize: number;
  /** The plain definition, which every kernel is compared with. */
  reference(message: Uint8Array): bigint;

  /** The state of the empty message. It has one limb, or an even number. */
  readonly init: State;
  readonly update: Update;
  /**
   * Writes a state's value to the first limbs of `out`, and leaves the state as it was. The first two limbs of such a
   * state count its bytes. Without `finish`, the value is the first limbs of the state, and any others are zero once
   * the message has begun.
   */
  finish?(state: State, out: State): void;
  /** The value of two messages joined. Only an algorithm whose value is its whole state can have it. */
  combine?(first: bigint, second: bigint, secondLength: bigint): bigint;
  /** A quicker `combine` on values as callers hold them, for a length above 0. It may decline with undefined. */
  combineValues?(first: number | bigint, second: number | bigint, secondLength: number): number | bigint | undefined;

  /** Fills the tables of the `js` kernel. It is called before any of that kernel's functions, perhaps more than once. */
  prepare?(): void;
  /** Writes the value of a whole message to `out`. An algorithm with `finish` must have it. */
  sum?(out: State, bytes: Uint8Array, start: number, end: number): void;
  /**
   * The `js` loop for up to `jsLimit` bytes. A `Checksum` holds it as a constant, so that V8 inlines it however many
   * algorithms share the calling code. With `finish`, it takes a whole message and ignores the value.
   */
  readonly short?: NarrowUpdate;
  /** The same for a string of up to `SHORT_TEXT` code units. It declines with 0, so a value of 0 is computed again. */
  readonly shortText?: (value: number, text: string) => number;
  /** Up to this many bytes, the `js` kernel is done before a native call would be. */
  readonly jsLimit: number;

  readonly native?: NativeFamily;
}

/** The longest string that goes to `shortText`. */
export const SHORT_TEXT = 24;
