import type { Descriptor, NarrowUpdate, Update } from '../../engine/descriptor.js';
import { deferred, readValue, toState, updateBy, writeValue } from '../../engine/state.js';
import type { CrcParameters } from '../../reference/crc.js';
import { reflect } from '../../reference/words.js';
import { swapBytes } from '../words.js';
import { oriented, PolynomialRing } from './polynomial.js';
import { bytesLoop, slice64, sliceLimbs, textLoop, wordsLoop } from './slicing.js';

/**
 * The `js` kernel of a CRC. Its loops hold the register in message order: the byte that meets the next message byte is
 * lowest. That is a reflected register as it stands, and an unreflected one moved to the top and byte-swapped, so the
 * same loops work for both.
 *
 * @module
 */

type Model = CrcParameters<bigint>;

/** 16 slices of one limb, or 8 of two. */
const TABLE_LENGTH = 256 * 16;
const NARROW_JS_LIMIT = 47;

export type JsLoops = Pick<Descriptor, 'prepare' | 'update' | 'short' | 'shortText' | 'jsLimit'>;

function reverseBytes(value: bigint, count: number): bigint {
  let reversed = 0n;
  for (let i = 0; i < count; i++) reversed = (reversed << 8n) | ((value >> BigInt(8 * i)) & 0xffn);
  return reversed;
}

function toMessageOrder({ width, refin }: Model, register: bigint, limbs: number): bigint {
  return refin ? reflect(register, width) : reverseBytes(register << BigInt(32 * limbs - width), 4 * limbs);
}

/** Entry b of slice s is the register after byte b and s zero bytes. An entry is `limbs` consecutive elements. */
function fillTable(table: Int32Array, model: Model, limbs: number): void {
  const ring = new PolynomialRing(model.width, model.poly);
  // The table is linear: eight single bits give all 256 bytes.
  for (let power = 0, register = model.poly; power < 8; power++) {
    const entry = toState(toMessageOrder(model, register, limbs), 32 * limbs);
    table.set(entry, limbs * (model.refin ? 0x80 >> power : 1 << power));
    register = ring.timesX(register);
  }
  for (let byte = 3; byte < 256; byte++) {
    const low = byte & -byte;
    if (low === byte) continue;
    for (let i = 0; i < limbs; i++) table[byte * limbs + i] = table[low * limbs + i] ^ table[(byte ^ low) * limbs + i];
  }
  for (let at = 256 * limbs; at < table.length; at += limbs) {
    const before = at - 256 * limbs;
    const shifted = (table[before] & 0xff) * limbs;
    for (let i = 0; i < limbs; i++) {
      const above = i + 1 < limbs ? table[before + i + 1] << 24 : 0;
      table[at + i] = ((table[before + i] >>> 8) | above) ^ table[shifted + i];
    }
  }
}

/** The same for a reflected register of one limb, with no bigints. The first call of `crc32` waits for this. */
function fillReflectedTable(table: Int32Array, reflectedPoly: number): void {
  for (let at = 0; at < 256; at++) {
    let register = at;
    for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (-(register & 1) & reflectedPoly);
    table[at] = register;
  }
  for (let at = 256; at < TABLE_LENGTH; at++) table[at] = (table[at - 256] >>> 8) ^ table[table[at - 256] & 0xff];
}

/** For a CRC of up to 32 bits whose input and output are both reflected. */
export function reflectedNarrowKernel(model: Model): JsLoops {
  const table = new Int32Array(TABLE_LENGTH);
  const xorout = Number(model.xorout) | 0;
  return {
    prepare: () => fillReflectedTable(table, Number(reflect(model.poly, model.width)) | 0),
    update: updateBy(wordsLoop(table, xorout)),
    short: bytesLoop(table, xorout),
    shortText: textLoop(table, xorout),
    jsLimit: NARROW_JS_LIMIT,
  };
}

/** The same where neither is reflected. */
function unreflectedNarrowKernel(model: Model): JsLoops {
  const table = new Int32Array(TABLE_LENGTH);
  const spare = 32 - model.width;
  const flip = swapBytes(Number(model.xorout) << spare);
  const swapping =
    (loop: NarrowUpdate): NarrowUpdate =>
    (value, bytes, start, end) =>
      swapBytes(loop(swapBytes(value << spare), bytes, start, end)) >>> spare;
  const ofText = textLoop(table, flip);
  // With the swaps, only one loop fits the inlining budget. engine/call.ts explains the array.
  const outOfLine = [(value: number, text: string) => swapBytes(ofText(swapBytes(value << spare), text)) >>> spare];
  return {
    prepare: () => fillTable(table, model, 1),
    update: updateBy(swapping(wordsLoop(table, flip))),
    short: swapping(bytesLoop(table, flip)),
    shortText: (value, text) => outOfLine[0].call(undefined, value, text),
    jsLimit: NARROW_JS_LIMIT,
  };
}

function reflectedWideUpdate(model: Model): Update {
  const table = new Int32Array(TABLE_LENGTH);
  fillTable(table, model, 2);
  const [xorLow, xorHigh] = toState(model.xorout, 64);
  return (state, bytes, start, end) => {
    slice64(state, table, state[0] ^ xorLow, state[1] ^ xorHigh, bytes, start, end);
    state[0] ^= xorLow;
    state[1] ^= xorHigh;
  };
}

/** Any model. The register is converted as a bigint, once on each side of the loop. */
function generalUpdate(model: Model): Update {
  const { width, refin, refout, xorout } = model;
  const limbs = width <= 32 ? 1 : width <= 64 ? 2 : 4;
  const table = new Int32Array(limbs === 4 ? 256 * 4 : TABLE_LENGTH);
  fillTable(table, model, limbs);
  const slice32 = wordsLoop(table, 0);
  return (state, bytes, start, end) => {
    const before = readValue(state, width) ^ xorout;
    writeValue(state, toMessageOrder(model, oriented(before, model), limbs), width);
    if (limbs === 1) state[0] = slice32(state[0], bytes, start, end);
    else if (limbs === 2) slice64(state, table, state[0], state[1], bytes, start, end);
    else sliceLimbs(state, table, bytes, start, end);
    const ordered = readValue(state, width);
    const after = refin ? ordered : reverseBytes(ordered, 4 * limbs) >> BigInt(32 * limbs - width);
    writeValue(state, (refin === refout ? after : reflect(after, width)) ^ xorout, width);
  };
}

/** Only a kernel that makes no bigint at all beats a native call on short inputs. */
export function crcJsKernel(model: Model): JsLoops {
  const { width, refin, refout } = model;
  if (refin === refout && width <= 32) return refin ? reflectedNarrowKernel(model) : unreflectedNarrowKernel(model);
  if (refin && refout && width <= 64) return { update: deferred(() => reflectedWideUpdate(model)), jsLimit: 8 };
  return { update: deferred(() => generalUpdate(model)), jsLimit: 0 };
}
