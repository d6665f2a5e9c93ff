import { wrongValue } from '../errors.js';
import { isNode } from '../platform/index.js';
import { createChooser } from './backends.js';
import type { Chooser } from './chooser.js';
import { asConfigured, disagreement, passes, plainKernel } from './cross-check.js';
import { type Descriptor, SHORT_TEXT, type State } from './descriptor.js';
import type { Kernel } from './kernel.js';
import { LARGE_FROM, MEDIUM_FROM, type Settled } from './lengths.js';
import { readWord, register } from './register.js';
import { settings } from './settings.js';
import { readValue } from './state.js';

/** Up to this length, JavaScript has copied a string's characters before the addon would have. */
const COPIED_TEXT = 7;

/** Sends each input of one algorithm to the right kernel, by its length. Nothing is loaded or built until it is needed. */
export class Dispatcher implements Settled {
  declare readonly descriptor: Descriptor;
  /** Up to this length, a call may use the descriptor's `short`. It is −1 until that has passed its cross-check. */
  shortLimit = -1;
  /** The same for `shortText`. */
  shortTextLimit = -1;
  declare small: Kernel | undefined;
  declare medium: Kernel | undefined;
  declare large: Kernel | undefined;
  // Calls inline the code that reads the `private` members, and a `#` member takes more bytecode.
  private tiny: Kernel | undefined;
  declare private readonly jsLimit: number;
  declare private readonly jsTextLimit: number;
  readonly #pinned: Kernel | undefined;
  readonly #js: Kernel;
  #chooser: Chooser | undefined;

  /** A pinned dispatcher uses one kernel at every length, and shares the kernels of the one that it came from. */
  constructor(js: Kernel, pinned?: Kernel, chooser?: Chooser) {
    const { descriptor } = js;
    this.descriptor = descriptor;
    this.#pinned = pinned;
    this.#js = js;
    this.#chooser = chooser;
    this.small = this.medium = this.large = isNode && pinned ? asConfigured(pinned, js) : pinned;
    this.jsLimit = descriptor.jsLimit;
    if (isNode) this.jsTextLimit = descriptor.shortText && !pinned ? SHORT_TEXT : COPIED_TEXT;
  }

  /** The kernel for an input of this length. It counts those bytes towards tuning. */
  kernelFor(length: number): Kernel {
    return length <= this.jsLimit ? (this.tiny ?? this.chooseTiny()) : this.loopKernel(length, length);
  }

  /** The same for a length above `jsLimit`, once the choice is final. It calls nothing, so it is cheap to inline. */
  settledKernel(length: number): Kernel | undefined {
    return length < MEDIUM_FROM ? this.small : length < LARGE_FROM ? this.medium : this.large;
  }

  /** The kernel for a native loop over many inputs, of `total` bytes in all. It suits short inputs too. */
  loopKernel(length: number, total: number): Kernel {
    return this.settledKernel(length) ?? this.chooser()?.choose(length, total) ?? plainKernel(this.#js);
  }

  /** The kernel for large inputs, as things stand. Asking does not count towards tuning. */
  largeKernel(): Kernel {
    return this.loopKernel(LARGE_FROM, 0);
  }

  /** The kernel to offer a string to, unless JavaScript should read it. Only the addon takes strings. */
  textKernel(length: number): Kernel | undefined {
    return isNode && length > this.jsTextLimit ? (this.small ?? this.chooser()?.chooseForText()) : undefined;
  }

  newState(): State {
    return this.descriptor.init.slice();
  }

  /** Adds `bytes[start..end)` to a state. Every piece but the last must be whole words. */
  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    this.kernelFor(end - start).update(state, bytes, start, end);
  }

  /** The value of a state, which is left as it was. */
  value(state: State): number | bigint {
    const { width } = this.descriptor;
    this.finish(state);
    return width <= 32 ? register[0] >>> 0 : width <= 64 ? readWord(0) : readValue(register, width);
  }

  /** Leaves the value of a state in the register. */
  finish(state: State): void {
    (this.descriptor.finish ? this.loopKernel(0, 0) : this.#js).finish(state);
  }

  /** Every kernel that can compute the algorithm, whether or not this CPU can run it. */
  kernels(): Kernel[] {
    return [...(this.chooser()?.kernels() ?? []), this.#js];
  }

  /** A dispatcher that is pinned to the kernel with this name, or to the first supported one of this tier. */
  using(name: string): Dispatcher {
    const supported = this.kernels().filter((kernel) => kernel.supported);
    const names = supported.map((kernel) => kernel.name);
    const kernel = supported[names.indexOf(name)] ?? supported.find((one) => one.name.startsWith(`${name}-`));
    if (!kernel) {
      const expected = `one that ${this.descriptor.id} can use here (${names.join(', ')})`;
      throw wrongValue('kernel', expected, name, 'ERR_SUMKIT_KERNEL');
    }
    if (!passes(kernel)) throw disagreement(kernel);
    return new Dispatcher(this.#js, kernel, this.#chooser);
  }

  private chooser(): Chooser | undefined {
    this.#chooser ??= createChooser?.(this.#js, this);
    return this.#chooser;
  }

  private chooseTiny(): Kernel {
    const js = this.#js;
    const usesJs = !(isNode && settings().verifyAlways) && (this.#pinned ?? js) === js && passes(js);
    if (usesJs) {
      this.shortLimit = this.descriptor.short ? this.jsLimit : -1;
      this.shortTextLimit = this.descriptor.shortText ? SHORT_TEXT : -1;
    }
    this.tiny = usesJs ? js : this.loopKernel(0, 0);
    return this.tiny;
  }
}
