import { integerArgument, optionsArgument, signalArgument } from '../arguments.js';
import { type Data, toView, typedArrayTag, type View } from '../data.js';
import { sumBlocks, sumItems, sumRanges } from '../engine/batches.js';
import { elementsPerValue, newValues, type Values } from '../engine/blocks.js';
import type { Dispatcher } from '../engine/dispatcher.js';
import { sumInSlices } from '../engine/scheduler.js';
import { aborted, wrongType, wrongValue } from '../errors.js';
import type { AsyncOptions, Value } from './types.js';

/** The most values that one call returns. */
const MAX_VALUES = 2 ** 30;

function valuesArgument(name: string, values: unknown, width: number): Values {
  const type = width <= 32 ? 'Uint32Array' : 'BigUint64Array';
  if (typedArrayTag.call(values) !== type) throw wrongType(name, `a ${type}`, values);
  return values as Values;
}

function refuseOverlap(into: Values, name: string, other: unknown): void {
  if (!ArrayBuffer.isView(other) || into.buffer !== other.buffer) return;
  const isApart =
    into.byteOffset >= other.byteOffset + other.byteLength || other.byteOffset >= into.byteOffset + into.byteLength;
  if (!isApart) throw wrongValue('into', `an array that does not overlap ${name}`, into);
}

/** The array for `count` values: the caller's, or a new one. */
function intoArgument({ descriptor: { width } }: Dispatcher, into: unknown, count: number, what: string): Values {
  if (into === undefined) return newValues(width, count);
  const values = valuesArgument('into', into, width);
  const needed = count * elementsPerValue(width);
  if (values.length < needed)
    throw wrongValue('into.length', `at least ${needed}, for ${count} ${what}`, values.length);
  return values;
}

export function blockCount(bytes: View, blockSize: number): number {
  const count = Math.ceil(bytes.byteLength / integerArgument('blockSize', blockSize, 1));
  if (count > MAX_VALUES) throw wrongValue('blockSize', `large enough for at most ${MAX_VALUES} blocks`, blockSize);
  return count;
}

export function blocks(dispatcher: Dispatcher, data: Data, blockSize: number, into?: Values): Values {
  const bytes = toView(data);
  const values = intoArgument(dispatcher, into, blockCount(bytes, blockSize), 'blocks');
  if (into) refuseOverlap(into, 'data', bytes);
  sumBlocks(dispatcher, bytes, blockSize, values);
  return values;
}

export function verifyBlocks(
  dispatcher: Dispatcher,
  data: Data,
  blockSize: number,
  expected: Values,
  into?: Values,
): number[] {
  const { width } = dispatcher.descriptor;
  const bytes = toView(data);
  const count = blockCount(bytes, blockSize);
  const needed = count * elementsPerValue(width);
  const { length } = valuesArgument('expected', expected, width);
  if (length !== needed) throw wrongValue('expected.length', `${needed}, for ${count} blocks`, length);
  if (into !== undefined) refuseOverlap(valuesArgument('into', into, width), 'expected', expected);
  if (count === 0) return [];

  // Comparing 32-bit halves makes no bigints.
  const limbs = expected.byteLength / 4;
  const limbsOf = (values: Values): Int32Array => new Int32Array(values.buffer, values.byteOffset, limbs);
  const [computed, wanted] = [limbsOf(blocks(dispatcher, bytes, blockSize, into)), limbsOf(expected)];
  const bad: number[] = [];
  for (let i = 0; i < limbs; i++) {
    if (computed[i] === wanted[i]) continue;
    const block = Math.floor(i / (limbs / count));
    if (bad.at(-1) !== block) bad.push(block);
  }
  return bad;
}

export function many(dispatcher: Dispatcher, items: readonly Data[], into?: Values): Values {
  if (!Array.isArray(items)) throw wrongType('items', 'an array', items);
  const count = integerArgument('items.length', items.length, 0, MAX_VALUES);
  const values = intoArgument(dispatcher, into, count, 'items');
  sumItems(dispatcher, items, count, values);
  return values;
}

function listLength(name: string, list: ArrayLike<number>): number {
  if (typeof list !== 'object' || list === null) throw wrongType(name, 'an array of numbers', list);
  return integerArgument(`${name}.length`, list.length, 0, MAX_VALUES);
}

export function ranges(
  dispatcher: Dispatcher,
  data: Data,
  offsets: ArrayLike<number>,
  lengths: ArrayLike<number>,
  into?: Values,
): Values {
  const bytes = toView(data);
  const count = listLength('offsets', offsets);
  if (listLength('lengths', lengths) !== count)
    throw wrongValue('lengths.length', `${count}, as offsets`, lengths.length);
  const values = intoArgument(dispatcher, into, count, 'ranges');
  if (into)
    for (const [name, input] of Object.entries({ data: bytes, offsets, lengths })) refuseOverlap(into, name, input);
  sumRanges(dispatcher, bytes, count, values, (bounds, first, size) =>
    fillBounds(bounds, first, size, bytes.byteLength, offsets, lengths),
  );
  return values;
}

/** V8 drops this test for the elements of a Uint32Array. Larger numbers get the full check. */
const isUint32 = (value: number): boolean => typeof value === 'number' && value >>> 0 === value;

function checkRange(index: number, start: number, length: number, limit: number): void {
  integerArgument(`offsets[${index}]`, start, 0, limit);
  integerArgument(`lengths[${index}]`, length, 0, limit - start);
}

function fillBounds(
  bounds: Float64Array,
  first: number,
  count: number,
  limit: number,
  offsets: ArrayLike<number>,
  lengths: ArrayLike<number>,
): number {
  let total = 0;
  for (let i = first, at = 0; at < 2 * count; i++) {
    const start = offsets[i];
    const length = lengths[i];
    if (!isUint32(start) || !isUint32(length) || start + length > limit) checkRange(i, start, length, limit);
    bounds[at++] = start;
    bounds[at++] = start + length;
    total += length;
  }
  return total;
}

export async function sumAsync(dispatcher: Dispatcher, data: Data, options: AsyncOptions = {}): Promise<Value> {
  const { threads, signal } = optionsArgument('options', options, ['threads', 'signal']);
  if (threads !== undefined) integerArgument('threads', threads, 1);
  if (signalArgument('signal', signal)?.aborted) throw aborted(signal as AbortSignal);
  return sumInSlices(dispatcher, toView(data), threads, signal);
}
