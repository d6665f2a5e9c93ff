/**
 * The values of many inputs at once.
 *
 * @module
 */

import { isBytes, toView, type View, viewOf } from '../data.js';
import { isNode } from '../platform/index.js';
import { storeRegister, type Values } from './blocks.js';
import { takeInput } from './call.js';
import type { Dispatcher } from './dispatcher.js';

/** The most ranges in one native call, which bounds the memory for their bounds at 1 MiB. */
const MOST_RANGES = 65536;

/** The most items in one native call. native/addon/summing.cc holds the same number. */
const MOST_ITEMS = 256;

/** The array is taken out while it is in use, since a caller's getter may start another call. */
let spareBounds: Float64Array | undefined;

/** For input that is too long for one array of Node.js, each range gets a view of its own. */
function sumPart(dispatcher: Dispatcher, view: View, start: number, end: number, values: Values, index: number): void {
  takeInput(dispatcher, viewOf(view.buffer, view.byteOffset + start, end - start), true);
  storeRegister(values, index, dispatcher.descriptor.width);
}

export function sumBlocks(dispatcher: Dispatcher, view: View, blockSize: number, values: Values): void {
  const length = view.byteLength;
  if (!isNode || isBytes(view)) {
    dispatcher.loopKernel(Math.min(blockSize, length), length).blocks(view as Uint8Array, blockSize, values);
  } else {
    for (let i = 0; i * blockSize < length; i++)
      sumPart(dispatcher, view, i * blockSize, Math.min(length, (i + 1) * blockSize), values, i);
  }
}

/** Writes the start and end of ranges `first..first + count` to `bounds`, and returns the sum of their lengths. */
export type FillBounds = (bounds: Float64Array, first: number, count: number) => number;

export function sumRanges(dispatcher: Dispatcher, view: View, count: number, values: Values, fill: FillBounds): void {
  const most = Math.min(count, MOST_RANGES);
  const bounds = spareBounds && spareBounds.length >= 2 * most ? spareBounds : new Float64Array(2 * most);
  spareBounds = undefined;
  for (let first = 0; first < count; first += most) {
    const size = Math.min(most, count - first);
    const total = fill(bounds, first, size);
    if (!isNode || isBytes(view))
      dispatcher.loopKernel(total / size, total).ranges(view as Uint8Array, bounds, size, values, first);
    else for (let i = 0; i < size; i++) sumPart(dispatcher, view, bounds[2 * i], bounds[2 * i + 1], values, first + i);
  }
  spareBounds = bounds;
}

/** Takes `count` items one at a time. `items[0]` is item number `first` of the call. */
function sumEach(
  dispatcher: Dispatcher,
  items: readonly unknown[],
  count: number,
  values: Values,
  first: number,
): void {
  for (let i = 0; i < count; i++) {
    const item = items[i];
    takeInput(dispatcher, typeof item === 'string' || isBytes(item) ? item : toView(item, `items[${first + i}]`), true);
    storeRegister(values, first + i, dispatcher.descriptor.width);
  }
}

/** Items go to the addon in batches, or one at a time where it declines a batch. */
function sumInBatches(dispatcher: Dispatcher, items: readonly unknown[], count: number, values: Values): void {
  const kernel = dispatcher.loopKernel(0, 0);
  for (let first = 0; first < count; first += MOST_ITEMS) {
    const size = Math.min(MOST_ITEMS, count - first);
    const batch = items.slice(first, first + size);
    if (batch.length !== size || !kernel.items?.(batch, values, first)) sumEach(dispatcher, batch, size, values, first);
  }
}

export function sumItems(dispatcher: Dispatcher, items: readonly unknown[], count: number, values: Values): void {
  if (isNode) sumInBatches(dispatcher, items, count, values);
  else sumEach(dispatcher, items, count, values, 0);
}
