/**
 * The functions that compute one value. Each kind of value has its own, so that V8 sees one result type in each.
 *
 * @module
 */

import { isBytes, piecesOf, toView, type View } from '../data.js';
import { isNode } from '../platform/index.js';
import type { Descriptor, State } from './descriptor.js';
import type { Dispatcher } from './dispatcher.js';
import { readRegister, readWord, register, writeRegister } from './register.js';
import { sumText } from './text.js';

/** Converts an argument before the register is set, since looking at an object may run its getters. */
function toInput(data: unknown): View | string {
  return typeof data === 'string' || isBytes(data) ? data : toView(data);
}

function sumPieces(dispatcher: Dispatcher, state: State, view: View): void {
  for (const piece of piecesOf(view, dispatcher.descriptor.wordSize)) dispatcher.update(state, piece, 0, piece.length);
  dispatcher.finish(state);
}

/** Takes a whole message, or more bytes after the value in the register. It leaves the new value there. */
export function takeInput(dispatcher: Dispatcher, input: View | string, isWhole: boolean): void {
  if (typeof input === 'string') sumText(dispatcher, input, isWhole);
  else if (!isNode || isBytes(input))
    dispatcher.kernelFor((input as Uint8Array).length).take(input as Uint8Array, isWhole);
  else sumPieces(dispatcher, isWhole ? dispatcher.newState() : register, input);
}

/** A seeded Koopman checksum has a second limb, which is zero once its message has begun. */
function setNarrow(value: number): number {
  register[0] = value;
  register[1] = 0;
  return value;
}

function takeNarrow(dispatcher: Dispatcher, data: unknown, value: number, isWhole: boolean): number {
  if (!isNode || typeof data !== 'string' || !dispatcher.textKernel(data.length)?.takeText?.(data, isWhole)) {
    const input = toInput(data);
    setNarrow(value);
    takeInput(dispatcher, input, isWhole);
  }
  return register[0];
}

/** V8 cannot see through an array and `call`, so it never spends a caller's inlining budget on the general path. */
const outOfLine = [takeNarrow];

const readWide = (width: number): bigint => (width <= 64 ? readWord(0) : readRegister(width));

/**
 * A checksum of up to 32 bits. `toPrevious` checks a caller's `previous`, and returns it as a signed integer.
 *
 * V8 inlines this function and the short loops into the caller, up to a budget of bytecode that they nearly fill.
 * After a change here or in what it inlines, compare the benchmark's rows for 16 bytes with the last release.
 */
export function narrowCall(dispatcher: Dispatcher, toPrevious: (previous: unknown) => number) {
  // The dispatcher's limits stay at −1 where a loop is missing.
  const { init, short, shortText, jsLimit } = dispatcher.descriptor as Required<Descriptor>;
  const empty = init[0];
  const resume = (previous: unknown): number => setNarrow(toPrevious(previous));
  return (data: unknown, previous?: unknown): number => {
    const isWhole = previous === undefined;
    const value = isWhole ? empty : resume(previous);
    if (typeof data === 'string') {
      const result = data.length <= dispatcher.shortTextLimit && shortText(value, data);
      if (result) return result >>> 0;
    } else if (isBytes(data)) {
      const { length } = data;
      if (length <= dispatcher.shortLimit) return short(value, data, 0, length) >>> 0;
      // Only compiled kernels reach this call, so V8 has a single small `take` to inline here.
      const kernel = length > jsLimit && dispatcher.settledKernel(length);
      if (kernel) return kernel.take(data, isWhole) >>> 0;
    }
    return outOfLine[0].call(undefined, dispatcher, data, value, isWhole) >>> 0;
  };
}

/** A checksum of more than 32 bits. */
export function wideCall(dispatcher: Dispatcher, toPrevious: (previous: unknown) => bigint) {
  const { width } = dispatcher.descriptor;
  return (data: unknown, previous?: unknown): bigint => {
    const input = toInput(data);
    if (previous !== undefined) writeRegister(toPrevious(previous), width);
    takeInput(dispatcher, input, previous === undefined);
    return readWide(width);
  };
}

/** The value of `bytes[start..end)` for up to 32 bits, with no check of the arguments. */
export function narrowRange(dispatcher: Dispatcher) {
  const { init, short } = dispatcher.descriptor;
  const empty = init[0];
  return (bytes: Uint8Array, start: number, end: number, previous?: number): number => {
    if (short !== undefined && end - start <= dispatcher.shortLimit && end < 2 ** 30) {
      return short(previous === undefined ? empty : previous | 0, bytes, start, end) >>> 0;
    }
    if (previous === undefined) {
      dispatcher.kernelFor(end - start).sum(bytes, start, end);
    } else {
      setNarrow(previous);
      dispatcher.update(register, bytes, start, end);
    }
    return register[0] >>> 0;
  };
}

/** The same for more than 32 bits. */
export function wideRange(dispatcher: Dispatcher) {
  const { width } = dispatcher.descriptor;
  return (bytes: Uint8Array, start: number, end: number, previous?: bigint): bigint => {
    if (previous === undefined) {
      dispatcher.kernelFor(end - start).sum(bytes, start, end);
    } else {
      writeRegister(previous, width);
      dispatcher.update(register, bytes, start, end);
    }
    return readWide(width);
  };
}
