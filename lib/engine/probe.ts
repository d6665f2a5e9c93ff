/**
 * The messages on which a kernel is compared with the reference.
 *
 * @module
 */

import type { Descriptor } from './descriptor.js';
import type { Kernel } from './kernel.js';
import { preservingRegister, register } from './register.js';
import { readValue } from './state.js';

/** Words in the pattern that a probe repeats. It is prime, so that the pattern falls on every lane in turn. */
export const PERIOD_WORDS = 37;
/** A hash has separate code for each class of short lengths. These cover the classes of XXH3. */
const SHORT_LENGTHS = [0, 3, 7, 13, 100, 200];

/** Fixed bytes with no structure, from a xorshift generator. */
export function noise(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0, x = 0x5eed; i < length; i++) {
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    bytes[i] = x;
  }
  return bytes;
}

/** A message that repeats `period` bytes of noise. */
export function repeated(period: number, length: number): Uint8Array {
  const message = new Uint8Array(length);
  const pattern = noise(Math.min(length, period));
  message.set(pattern);
  for (let filled = pattern.length; filled < length; filled *= 2) message.copyWithin(filled, 0, filled);
  return message;
}

/**
 * The value of `repeated(period, length)`, in which no kernel has a part. The reference is too slow for the tens of
 * kilobytes that some kernels need, so where possible it computes the pattern once and `combine` joins the copies.
 */
export function valueOfRepeated(
  { reference, combine }: Descriptor,
  period: number,
  length: number,
  ofPattern?: bigint,
): bigint {
  if (!combine || length <= period) return reference(repeated(period, length));
  // The copies are doubled, since a CRC's `combine` is quickest for a length that is the same as the last or twice it.
  let copies = ofPattern ?? reference(noise(period));
  let value: bigint | undefined;
  for (let count = Math.floor(length / period), size = BigInt(period); count > 0; count >>= 1, size *= 2n) {
    if (count & 1) value = value === undefined ? copies : combine(value, copies, size);
    if (count > 1) copies = combine(copies, copies, size);
  }
  const rest = length % period;
  return rest === 0 ? (value as bigint) : combine(value as bigint, reference(noise(rest)), BigInt(rest));
}

export function agreesOnRange(
  kernel: Kernel,
  bytes: Uint8Array,
  start: number,
  end: number,
  expected: bigint,
): boolean {
  kernel.sum(bytes, start, end);
  return readValue(register, kernel.descriptor.width) === expected;
}

/**
 * Whether a kernel agrees with the reference on at least `reach` bytes, whole and in pieces, and on short inputs.
 * A long probe needs `valueOfRepeated` as its shortcut. On the web the `js` kernels do without it, to save bytes.
 */
export function agreesOnProbe(kernel: Kernel, reach: number, shortcut?: typeof valueOfRepeated): boolean {
  const { descriptor } = kernel;
  const { width, wordSize } = descriptor;
  const period = PERIOD_WORDS * wordSize;
  // An odd number of copies follows the first, since XOR cancels pairs. Seven more bytes make a ragged tail.
  const length = ((Math.ceil(reach / period) | 1) + 1) * period + 7;
  const message = repeated(period, length);
  const ofPattern = descriptor.reference(message.subarray(0, period));
  const expected = shortcut?.(descriptor, period, length, ofPattern) ?? descriptor.reference(message);
  const agreesAt = (end: number): boolean =>
    agreesOnRange(kernel, message, 0, end, descriptor.reference(message.subarray(0, end)));
  return preservingRegister(() => {
    const state = descriptor.init.slice();
    // Kernels change loops with the length, so the pieces are short, medium and long.
    const cuts = [0, ...[1, 25, 200].map((periods) => Math.min(periods * period, length - 7)), length];
    for (let i = 1; i < cuts.length; i++) kernel.update(state, message, cuts[i - 1], cuts[i]);
    kernel.finish(state);
    if (readValue(register, width) !== expected || !agreesOnRange(kernel, message, 0, length, expected)) return false;
    return descriptor.finish ? SHORT_LENGTHS.every(agreesAt) : agreesOnRange(kernel, message, 0, period, ofPattern);
  });
}

/** Whether the descriptor's `short` and `shortText`, which calls use without a kernel, agree with the reference. */
export function agreesOnShortInputs({ reference, init, short, shortText }: Descriptor): boolean {
  if (!short) return true;
  const bytes = noise(23).map((byte) => byte & 0x7f);
  const expected = Number(reference(bytes)) | 0;
  if ((short(init[0], bytes, 0, bytes.length) | 0) !== expected) return false;
  return !shortText || [0, expected].includes(shortText(init[0], String.fromCharCode(...bytes)) | 0);
}
