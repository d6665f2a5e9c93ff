import { loadedWasm } from '../engine/backends.js';
import { passes, setAside } from '../engine/cross-check.js';
import type { Kernel } from '../engine/kernel.js';
import { loadAddon } from '../engine/loader.js';
import { agreesOnProbe, agreesOnRange, noise, valueOfRepeated } from '../engine/probe.js';
import { settings } from '../engine/settings.js';
import { type Tuned, tunedAlgorithms } from '../engine/tuning.js';
import { architecture, type Loaded, operatingSystem } from '../platform/index.js';
import { dispatcherOf } from './checksum.js';
import { algorithm, algorithms, hashes } from './registry.js';

/** One kernel of one algorithm. */
export interface KernelOfAlgorithm {
  /** The algorithm's `id`. */
  algorithm: string;
  /** The kernel's name. */
  kernel: string;
}

/** What `selfTest()` found. */
export interface SelfTestResult {
  /** Whether every kernel agreed with the reference. */
  ok: boolean;
  /** How many algorithms were tested. */
  algorithms: number;
  /** How many pairs of an algorithm and a kernel were compared. */
  compared: number;
  /** The names of the kernels that were compared. */
  kernels: string[];
  /** The names of the kernels that this CPU cannot run. */
  skipped: string[];
  /** Those that disagreed. */
  failures: KernelOfAlgorithm[];
}

/** On both sides of each vector size, and ragged for every word size. */
const SELF_TEST_LENGTHS = [1, 3, 8, 15, 16, 17, 33, 64, 127, 259, 1031];

function passesSelfTest(kernel: Kernel, message: Uint8Array, expected: bigint[]): boolean {
  const agreesAt = (length: number, i: number): boolean => agreesOnRange(kernel, message, i, i + length, expected[i]);
  return (
    passes(kernel) && SELF_TEST_LENGTHS.every(agreesAt) && agreesOnProbe(kernel, 3 * kernel.reach(), valueOfRepeated)
  );
}

/**
 * Compares every kernel that this CPU can run with the reference, for every named algorithm.
 *
 * @example
 * if (!selfTest().ok) throw new Error('this machine computes wrong checksums');
 */
export function selfTest(): SelfTestResult {
  const message = noise(2048);
  const [names, skipped] = [new Set<string>(), new Set<string>()];
  const failures: KernelOfAlgorithm[] = [];
  const all = [...algorithms(), ...hashes()];
  let compared = 0;
  for (const checksum of all) {
    const dispatcher = dispatcherOf(checksum);
    const { descriptor } = dispatcher;
    const expected = SELF_TEST_LENGTHS.map((length, i) => descriptor.reference(message.subarray(i, i + length)));
    for (const kernel of dispatcher.kernels()) {
      (kernel.supported ? names : skipped).add(kernel.name);
      if (!kernel.supported) continue;
      compared++;
      if (!passesSelfTest(kernel, message, expected)) failures.push({ algorithm: checksum.id, kernel: kernel.name });
    }
  }
  const ok = failures.length === 0;
  return { ok, algorithms: all.length, compared, kernels: [...names].sort(), skipped: [...skipped].sort(), failures };
}

/** The kernels that one algorithm uses, and why. */
export interface KernelChoice {
  /** The kernel for inputs from 1 KiB up to 32 KiB. */
  medium: string;
  /** The kernel for larger inputs. */
  large: string;
  /** Why those were chosen, as a sentence. */
  reason: string;
  /** Once the kernels have been timed: the gigabytes a second of each, by its name. */
  speeds?: { medium: Record<string, number>; large: Record<string, number> };
}

/** What `diagnostics()` reports. */
export interface Diagnostics {
  /** As `process.platform`. */
  platform: string;
  /** As `process.arch`. */
  arch: string;
  /** Whether the native addon loaded: from which file, or why not. */
  addon: { loaded: true; path: string } | { loaded: false; reason: string };
  /** The same for the WebAssembly module, which is the fallback where no addon loads. */
  wasm: { loaded: true; path: string } | { loaded: false; reason: string };
  /** The CPU features that the addon found usable. */
  features: string[];
  /** The tier that SUMKIT_KERNEL caps the choice at, if it is set. */
  cap: string | null;
  /** Whether results are compared with the reference at a kernel's first use, or always. */
  verify: 'first' | 'always';
  /** Whether kernels are timed on this CPU, as SUMKIT_TUNE says. */
  tune: 'on' | 'off';
  /** The kernel for large inputs, by the `id` of some common algorithms. */
  kernels: Record<string, string>;
  /** The choice for each of those, and for every algorithm whose kernels have been timed. */
  choices: Record<string, KernelChoice>;
  /** Kernels that failed their cross-check in this process. */
  setAside: KernelOfAlgorithm[];
}

const COMMON = ['crc32c', 'crc32', 'crc64nvme', 'CRC-16/ARC', 'internet', 'adler32', 'fletcher4', 'koopman32', 'xxh3'];

function describeBinary(loaded: Loaded<unknown>): Diagnostics['addon'] {
  return 'path' in loaded ? { loaded: true, path: loaded.path } : { loaded: false, reason: loaded.reason };
}

function defaultChoice(kernel: string): KernelChoice {
  const why = settings().tune ? 'kernels are timed after 256 MiB of input, if there are several' : 'SUMKIT_TUNE is off';
  return { medium: kernel, large: kernel, reason: `the default for this CPU: ${why}` };
}

function measuredChoice({ medium, large }: Tuned): KernelChoice {
  const [usual] = Object.keys(large.speeds);
  const isKept = medium.kernel.name === usual && large.kernel.name === usual;
  return {
    medium: medium.kernel.name,
    large: large.kernel.name,
    reason: `measured on this CPU: ${isKept ? 'no kernel was ' : ''}clearly faster than the default, ${usual}`,
    speeds: { medium: { ...medium.speeds }, large: { ...large.speeds } },
  };
}

/**
 * How sumkit runs on this machine, and why.
 *
 * @example
 * diagnostics().addon.loaded; // false where sumkit has fallen back to WebAssembly or JavaScript
 */
export function diagnostics(): Diagnostics {
  const loaded = loadAddon();
  const { cap, verifyAlways, tune } = settings();
  const common = COMMON.map((name) => algorithm(name));
  return {
    platform: operatingSystem(),
    arch: architecture(),
    addon: describeBinary(loaded),
    wasm: describeBinary(loadedWasm()),
    features: [...(loaded.value?.features ?? [])],
    cap: cap ?? null,
    verify: verifyAlways ? 'always' : 'first',
    tune: tune ? 'on' : 'off',
    kernels: Object.fromEntries(common.map(({ id, kernel }) => [id, kernel])),
    choices: Object.fromEntries([
      ...common.map(({ id, kernel }) => [id, defaultChoice(kernel)]),
      ...Array.from(tunedAlgorithms, ([id, tuned]) => [id, measuredChoice(tuned)]),
    ]),
    setAside: setAside.map((entry) => ({ ...entry })),
  };
}
