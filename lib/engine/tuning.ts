/**
 * Chooses among an algorithm's kernels by timing them on this CPU.
 *
 * @module
 */

import { now } from '../platform/index.js';
import { newValues } from './blocks.js';
import { passes } from './cross-check.js';
import type { Kernel } from './kernel.js';
import { repeated } from './probe.js';
import { preservingRegister } from './register.js';
import { rankOf } from './settings.js';

const MEDIUM_SAMPLE = 4096;
const LARGE_SAMPLE = 256 * 1024;
const ROUNDS = 24;
/** No round starts after this many milliseconds for one size, once each half of the rounds has had two. */
const BUDGET = 1;
/** A kernel replaces the default only if it is this much faster in both the odd and the even rounds. */
const CLEAR_GAIN = 1.03;
/** A kernel that is this much slower than the fastest is not timed further. */
const HOPELESS = 1.4;

/** The result for one size of input. */
export interface Measured {
  readonly kernel: Kernel;
  /** Gigabytes a second, by the kernel's name. The default comes first. */
  readonly speeds: Record<string, number>;
}

/** The results for medium and large inputs. */
export interface Tuned {
  readonly medium: Measured;
  readonly large: Measured;
}

const MOST_REMEMBERED = 256;
/** The latest results by the algorithm's id, for `diagnostics()`. */
export const tunedAlgorithms = /* @__PURE__ */ new Map<string, Tuned>();

/** One call takes all the inputs, so that the time is the kernel's and not that of cold JavaScript. */
function stopwatch(bytes: Uint8Array, size: number, width: number): (kernel: Kernel) => number {
  const count = bytes.length / size;
  const bounds = Float64Array.from({ length: 2 * count }, (_, i) => size * Math.ceil(i / 2));
  const values = newValues(width, count);
  return (kernel) => {
    const before = now();
    kernel.ranges(bytes, bounds, count, values, 0);
    return now() - before;
  };
}

/** The candidates take turns, and each keeps its best times: noise only ever adds time. The first is the default. */
function measure(candidates: Kernel[], bytes: Uint8Array, size: number): Measured {
  const entries = candidates.map((kernel) => ({ kernel, times: [Infinity, Infinity] }));
  const [usual] = entries;
  const time = stopwatch(bytes, size, usual.kernel.descriptor.width);
  const best = ({ times }: typeof usual): number => Math.min(...times);
  const deadline = now() + BUDGET;
  let racing = entries;
  for (let round = 0; round < ROUNDS && (round < 4 || now() < deadline); round++) {
    for (const { kernel, times } of racing) times[round % 2] = Math.min(times[round % 2], time(kernel));
    const fastest = Math.min(...racing.map(best));
    if (round >= 2) racing = racing.filter((entry) => entry === usual || best(entry) <= HOPELESS * fastest);
  }
  // A time of zero means that the clock is too coarse to judge by.
  const winner = racing
    .filter(({ times }) => times.every((own, half) => own > 0 && own * CLEAR_GAIN < usual.times[half]))
    .sort((a, b) => best(a) - best(b))
    .find(({ kernel }) => passes(kernel));
  const speeds = entries.map((entry) => [entry.kernel.name, Math.round(bytes.length / best(entry) / 1e5) / 10]);
  return { kernel: (winner ?? usual).kernel, speeds: Object.fromEntries(speeds) };
}

/**
 * The kernels for medium and large inputs, from some of which the first is the default. Values computed meanwhile are
 * discarded, and a winner is cross-checked.
 */
export function tune(kernels: Kernel[]): { medium: Kernel; large: Kernel } {
  const [usual] = kernels;
  const usable = kernels.filter((kernel) => !kernel.isNotWorthTiming);
  // Where there are many, those on vectors a quarter as wide are left out, since they cannot win.
  const candidates = usable.filter(({ name }) => usable.length <= 3 || rankOf(name) >= rankOf(usual.name) - 1);
  if (candidates.length === 1) return { medium: usual, large: usual };
  const bytes = repeated(257, LARGE_SAMPLE);
  for (const kernel of candidates) kernel.reach();
  const tuned = preservingRegister(() => ({
    medium: measure(candidates, bytes, MEDIUM_SAMPLE),
    large: measure(candidates, bytes, LARGE_SAMPLE),
  }));
  tunedAlgorithms.set(usual.descriptor.id, tuned);
  if (tunedAlgorithms.size > MOST_REMEMBERED) tunedAlgorithms.delete([...tunedAlgorithms.keys()][0]);
  return { medium: tuned.medium.kernel, large: tuned.large.kernel };
}
