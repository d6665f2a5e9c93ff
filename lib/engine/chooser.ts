import { isNode } from '../platform/index.js';
import { asConfigured, passes, plainKernel } from './cross-check.js';
import type { Backend, Kernel } from './kernel.js';
import { LARGE_FROM, MEDIUM_FROM, type Settled } from './lengths.js';
import { isWithinCap, settings } from './settings.js';
import { tune } from './tuning.js';

/** Tuning starts after this many bytes, which take the fastest kernels about twice as long as the tuning does. */
const TUNE_AFTER = 256 * 1024 * 1024;
/** A program that sums a few short strings need not load the addon. One that sums this many gains by it. */
const TEXTS_BEFORE_LOADING = 100;

/** Chooses among the compiled kernels of one algorithm: first the default for this CPU, and later the fastest. */
export class Chooser {
  readonly #js: Kernel;
  readonly #settled: Settled;
  readonly #backends: () => readonly Backend[];
  readonly #kernelsByBackend = new Map<Backend, Kernel[]>();
  #default: Kernel | undefined = undefined;
  #backendsSeen: readonly Backend[] | undefined = undefined;
  #bytesBeforeTuning = TUNE_AFTER;
  #texts = 0;

  /** `js` is the fallback. Final choices are written to `settled`. `backends` gives a new list after a change. */
  constructor(js: Kernel, settled: Settled, backends: () => readonly Backend[]) {
    this.#js = js;
    this.#settled = settled;
    this.#backends = backends;
  }

  /** Every compiled kernel that can compute the algorithm, whether or not this CPU can run it. */
  kernels(): Kernel[] {
    return this.#backends().flatMap((backend) => this.#kernelsOf(backend));
  }

  /** The kernel for inputs of this length, of which there are `total` bytes. It counts those towards tuning. */
  choose(length: number, total: number): Kernel {
    const usual = this.#usualKernel();
    if (length < MEDIUM_FROM) return usual;
    this.#bytesBeforeTuning -= total;
    if (this.#bytesBeforeTuning <= 0) this.#measure();
    return (length < LARGE_FROM ? this.#settled.medium : this.#settled.large) ?? usual;
  }

  /** The kernel to offer a string to, once one is loaded or there have been many strings. */
  chooseForText(): Kernel | undefined {
    return this.#default || ++this.#texts >= TEXTS_BEFORE_LOADING ? this.#usualKernel() : undefined;
  }

  #kernelsOf(backend: Backend): Kernel[] {
    const kernels = this.#kernelsByBackend.get(backend) ?? backend.kernels(this.#js.descriptor);
    this.#kernelsByBackend.set(backend, kernels);
    return kernels;
  }

  /** The usable kernels of the first backend that has a correct one. The default comes first. */
  #candidates(): Kernel[] {
    for (const backend of this.#backends()) {
      if (isNode && !isWithinCap(backend.tier)) continue;
      const usable = this.#kernelsOf(backend).filter(
        ({ supported, name }) => supported && (!isNode || isWithinCap(name)),
      );
      const usual = usable.find((kernel) => !kernel.isExpectedToLose && passes(kernel));
      if (usual) return [usual, ...usable.filter((kernel) => kernel !== usual && kernel.isCorrect !== false)];
    }
    return [plainKernel(this.#js)];
  }

  /** The default kernel. It is chosen again if WebAssembly has been switched on since. */
  #usualKernel(): Kernel {
    if (this.#default && this.#backendsSeen === this.#backends()) return this.#default;
    const settled = this.#settled;
    const [kernel] = this.#candidates();
    this.#default = isNode ? asConfigured(kernel, this.#js) : kernel;
    this.#backendsSeen = this.#backends();
    const willTune = !isNode || (settings().tune && !settings().verifyAlways);
    settled.small = kernel.name.startsWith('js') ? undefined : this.#default;
    settled.medium = settled.large = willTune ? undefined : settled.small;
    this.#bytesBeforeTuning = willTune ? TUNE_AFTER : Infinity;
    return this.#default;
  }

  #measure(): void {
    this.#bytesBeforeTuning = Infinity;
    const settled = this.#settled;
    const candidates = this.#candidates();
    const tuned = candidates.length > 1 ? tune(candidates) : undefined;
    settled.medium = tuned?.medium ?? settled.small;
    settled.large = tuned?.large ?? settled.small;
  }
}
