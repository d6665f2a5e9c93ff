/**
 * Pages that hold their own checksum.
 *
 * @module
 */

import { choiceArgument, integerArgument, optionsArgument } from '../arguments.js';
import { type Data, refuseString, toView } from '../data.js';
import { sumRanges } from '../engine/batches.js';
import { newValues } from '../engine/blocks.js';
import type { Dispatcher } from '../engine/dispatcher.js';
import { LITTLE_ENDIAN } from '../engine/state.js';
import { wrongType, wrongValue } from '../errors.js';
import { blockCount } from './bulk.js';
import type { PageLayout } from './types.js';

/** Where a value's byte is among the `stride` bytes that it takes in `Values`. Byte 0 is the least significant. */
function placeOf(byte: number, stride: number): number {
  if (!LITTLE_ENDIAN) return stride - 1 - byte;
  return stride === 4 ? byte : stride - 8 - (byte & ~7) + (byte & 7);
}

/** Computes every page's checksum, and either writes it or returns the pages that store another. */
export function comparePages(dispatcher: Dispatcher, data: Data, layout: PageLayout, write: boolean): number[] {
  if (write) refuseString(data, 'data');
  const { width } = dispatcher.descriptor;
  const size = Math.ceil(width / 8);
  const { covers, byteOrder } = optionsArgument('layout', layout, ['pageSize', 'covers', 'storedAt', 'byteOrder']);
  const pageSize = integerArgument('pageSize', layout.pageSize, size + 1);
  if (!Array.isArray(covers) || covers.length !== 2)
    throw wrongType('covers', 'an array of a start and an end', covers);
  const start = integerArgument('covers[0]', covers[0], 0, pageSize - 1);
  const end = integerArgument('covers[1]', covers[1], start + 1, pageSize);
  const storedAt = integerArgument('storedAt', layout.storedAt, 0, pageSize - size);
  if (storedAt < end && storedAt + size > start) {
    throw wrongValue('storedAt', `a place for ${size} bytes outside covers, which is ${start} to ${end}`, storedAt);
  }
  const order = choiceArgument('byteOrder', byteOrder ?? (size === 1 ? 'big' : undefined), ['big', 'little']);
  const view = toView(data);
  const { buffer, byteOffset, byteLength } = view;
  if (byteLength % pageSize !== 0) throw wrongValue('data.byteLength', `a multiple of ${pageSize}`, byteLength);
  const count = blockCount(view, pageSize);
  if (count === 0) return [];

  const values = newValues(width, count);
  sumRanges(dispatcher, view, count, values, (bounds, first, pages) => {
    for (let i = 0, page = first * pageSize; i < pages; i++, page += pageSize) {
      bounds[2 * i] = page + start;
      bounds[2 * i + 1] = page + end;
    }
    return pages * (end - start);
  });

  const stored = new DataView(buffer, byteOffset + storedAt, byteLength - storedAt);
  const computed = new Uint8Array(values.buffer);
  const stride = computed.length / count;
  const places = Array.from({ length: size }, (_, j) => placeOf(order === 'big' ? size - 1 - j : j, stride));
  const bad: number[] = [];
  for (let page = 0; page < count; page++) {
    let difference = 0;
    for (let j = 0; j < size; j++) {
      const byte = computed[page * stride + places[j]];
      if (write) stored.setUint8(page * pageSize + j, byte);
      else difference |= byte ^ stored.getUint8(page * pageSize + j);
    }
    if (difference !== 0) bad.push(page);
  }
  return bad;
}
