import { isNode, now } from '../platform/index.js';
import { storeRegister, type Values } from './blocks.js';
import type { Descriptor, State } from './descriptor.js';
import { agreesOnProbe, valueOfRepeated } from './probe.js';
import { register } from './register.js';
import { copyLimbs } from './state.js';

/** The bytes in the first step of a task, which take the slowest `js` kernel a millisecond or two. */
const FIRST_STEP = 2048;
/** Steps double until one takes this long. */
const STEP_MILLISECONDS = 0.1;
const LARGEST_STEP = 1024 * 1024;

/** Does some work, for no longer than about this many milliseconds, and says whether all of it is done. */
export type Task = (milliseconds: number) => boolean;

/** A source of compiled kernels: the addon or WebAssembly. */
export interface Backend {
  /** The lowest tier of its kernels. Under a lower cap, the backend is not even loaded. */
  readonly tier: string;
  /** Every kernel that can compute the algorithm, likeliest to be fastest first. It never throws. */
  kernels(descriptor: Descriptor): Kernel[];
}

/**
 * One way to compute one algorithm. A backend must write `update`, and overrides whatever else it can do faster. The
 * engine has checked every argument. States belong to the caller, so a backend with its own memory copies them.
 */
export abstract class Kernel {
  // `declare` leaves a field that the constructor sets out of the built code.
  declare readonly descriptor: Descriptor;
  declare readonly name: string;
  declare readonly supported: boolean;
  /** The result of its cross-check, once that has run. */
  isCorrect: boolean | undefined;
  /** Whether it is passed over until measurements show that it is faster. */
  declare isExpectedToLose?: boolean;
  /** Whether tuning leaves it out. */
  declare isNotWorthTiming?: boolean;

  /**
   * `name` starts with the tier, and is `js` for the descriptor's own kernel.
   * `supported` says whether this CPU can run the kernel.
   */
  constructor(descriptor: Descriptor, name = 'js', supported = true) {
    this.descriptor = descriptor;
    this.name = name;
    this.supported = supported;
  }

  /** A length of input that reaches all its main loops. A compiled kernel prepares its plan to find out. */
  reach(): number {
    return 300;
  }

  /** The cross-check. A kernel extends it to any loops that `update`, `finish` and `sum` do not reach. */
  agreesWithReference(): boolean {
    return agreesOnProbe(this, this.reach(), isNode ? valueOfRepeated : undefined);
  }

  /** Adds `bytes[start..end)`, which may be empty, to the first `descriptor.init.length` limbs of a state. */
  abstract update(state: State, bytes: Uint8Array, start: number, end: number): void;

  /** Leaves a state's value in the register. A kernel of a descriptor with `finish` overrides this and `sum`. */
  finish(state: State): void {
    copyLimbs(register, state, this.descriptor.init.length);
  }

  /** Leaves the value of a whole message in the register. */
  sum(bytes: Uint8Array, start: number, end: number): void {
    const { init } = this.descriptor;
    copyLimbs(register, init, init.length);
    this.update(register, bytes, start, end);
  }

  /**
   * The path of a plain call. It takes all of an array, as a whole message or after the value in the register.
   * It leaves the new value there, and returns the first limb.
   */
  take(bytes: Uint8Array, isWhole: boolean): number {
    if (isWhole) this.sum(bytes, 0, bytes.length);
    else this.update(register, bytes, 0, bytes.length);
    return register[0];
  }

  /** The same for a string's UTF-8 bytes. It may decline with false, and then the engine encodes the string. */
  takeText?(text: string, isWhole: boolean): boolean;

  /** Stores the value of each block. A short last block counts. */
  blocks(bytes: Uint8Array, blockSize: number, values: Values): void {
    for (let block = 0, start = 0; start < bytes.length; block++, start += blockSize) {
      this.sum(bytes, start, Math.min(start + blockSize, bytes.length));
      storeRegister(values, block, this.descriptor.width);
    }
  }

  /** Stores the values of `count` ranges, from value number `first` on. Range i is `bounds[2i]..bounds[2i + 1]`. */
  ranges(bytes: Uint8Array, bounds: Float64Array, count: number, values: Values, first: number): void {
    for (let i = 0; i < count; i++) {
      this.sum(bytes, bounds[2 * i], bounds[2 * i + 1]);
      storeRegister(values, first + i, this.descriptor.width);
    }
  }

  /** Stores the values of at most 256 inputs, from value number `first` on. It may decline with false. */
  items?(inputs: unknown[], values: Values, first: number): boolean;

  /** A task that adds the bytes to a state, for `async`. A backend with threads may use this many. */
  task(state: State, bytes: Uint8Array, _threads: number): Task {
    const { wordSize } = this.descriptor;
    let step = Math.ceil(FIRST_STEP / wordSize) * wordSize;
    let cursor = 0;
    return () => {
      const before = now();
      const end = Math.min(bytes.length, cursor + step);
      this.update(state, bytes, cursor, end);
      cursor = end;
      if (now() - before < STEP_MILLISECONDS && step < LARGEST_STEP) step *= 2;
      return end === bytes.length;
    };
  }
}
