import { wrongType, wrongValue } from './errors.js';
import { encodeUtf8, isNode } from './platform/index.js';

/** What can be checksummed. A string counts as its UTF-8 bytes, and a view as the bytes that it covers. */
export type Data = string | ArrayBufferView | ArrayBuffer | SharedArrayBuffer;

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** Its `call` gives the name of a typed array's class, and undefined for anything else. */
export const typedArrayTag = /* @__PURE__ */ (() =>
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), Symbol.toStringTag)?.get)() as (
  this: unknown,
) => string | undefined;

/** The built-in getter knows arrays of any realm, is not fooled by a proxy, and is quicker than `instanceof`. */
export function isBytes(data: unknown): data is Uint8Array {
  return typedArrayTag.call(data) === 'Uint8Array';
}

/** The length of a real buffer from any realm, or undefined: the built-in getters throw for anything else. */
function bufferLength(data: unknown): number | undefined {
  for (const type of [ArrayBuffer, globalThis.SharedArrayBuffer]) {
    try {
      return Reflect.get(type.prototype, 'byteLength', data);
    } catch {}
  }
  return undefined;
}

/** A detached or out-of-bounds DataView throws where a typed array reports 0. */
function viewLength(view: ArrayBufferView): number {
  try {
    return view.byteLength;
  } catch {
    return 0;
  }
}

/** Node.js 20 allows no typed array to be longer, although a buffer or a DataView may be. */
const LONGEST_ARRAY = 2 ** 32;
const PIECE_SIZE = 2 ** 30;

/** Bytes of any length. It is a DataView only where they are too many for a Uint8Array. */
export type View = Uint8Array | DataView;

export function viewOf(buffer: ArrayBufferLike, offset: number, length: number): View {
  if (length === 0) return NO_BYTES;
  return isNode && length > LONGEST_ARRAY
    ? new DataView(buffer, offset, length)
    : new Uint8Array(buffer, offset, length);
}

/** The bytes of any `Data`. Only a string is copied. A detached buffer has no bytes. */
export function toView(data: unknown, name = 'data'): View {
  if (isBytes(data)) return data;
  if (typeof data === 'string') return encodeUtf8(data);
  if (ArrayBuffer.isView(data))
    return viewLength(data) === 0 ? NO_BYTES : viewOf(data.buffer, data.byteOffset, data.byteLength);
  const length = bufferLength(data);
  if (length === undefined) throw wrongType(name, 'a string, a typed array, a DataView or an ArrayBuffer', data);
  return viewOf(data as ArrayBuffer, 0, length);
}

/** A view as one array, or as several that are each a multiple of `grain` bytes, except for the last. */
export function piecesOf(view: View, grain: number): Uint8Array[] {
  if (!isNode || isBytes(view)) return [view as Uint8Array];
  const { buffer, byteOffset, byteLength } = view;
  const size = Math.ceil(PIECE_SIZE / grain) * grain;
  return Array.from(
    { length: Math.ceil(byteLength / size) },
    (_, i) => new Uint8Array(buffer, byteOffset + i * size, Math.min(size, byteLength - i * size)),
  );
}

/** As `toView`, for code that needs one array. */
export function toBytes(data: unknown, name = 'data'): Uint8Array {
  const view = toView(data, name);
  if (isBytes(view)) return view;
  try {
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  } catch {
    throw wrongValue(`${name}.byteLength`, 'at most 4 GiB on this version of Node.js', view.byteLength);
  }
}

export function refuseString(data: unknown, name: string): void {
  if (typeof data === 'string') throw wrongType(name, 'a typed array, a DataView or an ArrayBuffer', data);
}

/** The bytes of an argument that is changed in place, which a string cannot be. */
export function toWritableBytes(data: unknown, name: string): Uint8Array {
  refuseString(data, name);
  return toBytes(data, name);
}
