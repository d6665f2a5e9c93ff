import { choiceArgument, stringArgument } from '../arguments.js';
import { wrongType, wrongValue } from '../errors.js';
import { fromBase64, toBase64, toHex } from '../platform/index.js';
import type { Encoding, Value } from './types.js';

export const ENCODINGS: readonly Encoding[] = ['hex', 'base64'];

/** A value in the type that callers see. */
export function toValue(value: bigint, width: number): Value {
  return width <= 32 ? Number(value) : value;
}

/** A value of up to 32 bits, as a signed limb. At exactly 32, a negative number is read as the unsigned one with the same bits. */
export function narrowArgument(name: string, value: unknown, width: number): number {
  if (typeof value !== 'number') throw wrongType(name, `a number, since the checksum has ${width} bits`, value);
  const fits =
    width === 32 ? value >>> 0 === value || (value | 0) === value : value >>> 0 === value && value >>> width === 0;
  if (!fits) throw wrongValue(name, `an integer of ${width} bits`, value);
  return value | 0;
}

export function narrowValueArgument(name: string, value: unknown, width: number): bigint {
  return BigInt(narrowArgument(name, value, width) >>> 0);
}

export function valueArgument(name: string, value: unknown, width: number): bigint {
  if (width <= 32) return narrowValueArgument(name, value, width);
  if (typeof value !== 'bigint') throw wrongType(name, `a bigint, since the checksum has ${width} bits`, value);
  // V8 compiles a constant width to a few instructions.
  if ((width === 64 ? BigInt.asUintN(64, value) : BigInt.asUintN(width, value)) !== value)
    throw wrongValue(name, `an unsigned integer of ${width} bits`, value);
  return value;
}

export function toBigEndian(value: bigint, width: number): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(width / 8));
  for (let i = bytes.length - 1, rest = value; i >= 0; i--, rest >>= 8n) bytes[i] = Number(rest & 0xffn);
  return bytes;
}

export function fromBigEndian(bytes: Uint8Array): bigint {
  return BigInt(`0x0${toHex(bytes)}`);
}

export function formatValue(value: bigint, width: number, as: unknown = 'hex'): string {
  if (choiceArgument('as', as, ENCODINGS) === 'hex') return value.toString(16).padStart(Math.ceil(width / 4), '0');
  return toBase64(toBigEndian(value, width));
}

export function parseValue(text: unknown, width: number, as: unknown = 'hex'): bigint {
  const encoding = choiceArgument('as', as, ENCODINGS);
  const value = (encoding === 'hex' ? parseHex : parseBase64)(stringArgument('text', text).trim(), width);
  if (value === undefined || value >> BigInt(width) !== 0n) {
    throw wrongValue('text', `a value of ${width} bits in ${encoding}`, text);
  }
  return value;
}

/** Hex or base64. Only base64 without padding can look like hex, and then it is too short for a whole value. */
export function parseEither(text: string, width: number): bigint {
  const isShort = text.length < Math.ceil(width / 4) && text.length % 4 === 0;
  const isBase64 = !/^\s*(0x)?[\da-f]+\s*$/i.test(text) || (isShort && parseBase64(text, width) !== undefined);
  return parseValue(text, width, isBase64 ? 'base64' : 'hex');
}

function parseHex(text: string, width: number): bigint | undefined {
  const digits = /^(?:0x)?([0-9a-f]+)$/i.exec(text)?.[1];
  return digits && digits.length <= 2 * Math.ceil(width / 8) ? BigInt(`0x${digits}`) : undefined;
}

/** The padding is optional. */
function parseBase64(text: string, width: number): bigint | undefined {
  const bytes = fromBase64(text);
  if (bytes?.length !== Math.ceil(width / 8)) return undefined;
  // `fromBigEndian` is for any length, and would bring the hex code into every bundle.
  return bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
}
