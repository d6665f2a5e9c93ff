/** Which end of a word comes first in the message. */
export type ByteOrder = 'big' | 'little';

/**
 * Cuts a message into words, padding the last with zero bits. Big-endian reads each byte from its high bit down, and
 * little-endian from its low bit up, so a word need not be a whole number of bytes.
 */
export function* words(message: Uint8Array, wordBits: number, order: ByteOrder): Generator<bigint> {
  const size = BigInt(wordBits);
  let held = 0n;
  let count = 0n;
  for (const byte of message) {
    held = order === 'big' ? (held << 8n) | BigInt(byte) : held | (BigInt(byte) << count);
    count += 8n;
    while (count >= size) {
      count -= size;
      yield order === 'big' ? held >> count : BigInt.asUintN(wordBits, held);
      held = order === 'big' ? BigInt.asUintN(Number(count), held) : held >> size;
    }
  }
  if (count > 0n) yield order === 'big' ? held << (size - count) : held;
}

/** Joins fields of equal size into one number, the first most significant. */
export function concatenate(fields: readonly bigint[], fieldBits: number): bigint {
  return fields.reduce((joined, field) => (joined << BigInt(fieldBits)) | field, 0n);
}

/** Reverses the order of the low `width` bits. */
export function reflect(value: bigint, width: number): bigint {
  return BigInt(`0b${value.toString(2).padStart(width, '0').split('').reverse().join('')}`);
}

/** 1 where the number of set bits is odd, otherwise 0. */
export function parity(value: bigint): bigint {
  return BigInt(value.toString(2).replaceAll('0', '').length % 2);
}
