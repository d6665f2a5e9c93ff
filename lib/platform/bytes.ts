// What `Buffer` does in Node.js, for any runtime.

/** Two lower-case digits for each byte. */
export function toHex(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += (0x100 | byte).toString(16).slice(1);
  return text;
}

/** The caller has checked that the text is an even number of hex digits. */
export function fromHex(text: string): Uint8Array {
  // The low four bits of 0 to 9 are their values. Those of a to f, in either case, are 9 too low, and bit 6 is set.
  const digitAt = (i: number): number => (text.charCodeAt(i) & 15) + 9 * (text.charCodeAt(i) >> 6);
  const bytes = new Uint8Array(text.length >> 1);
  for (let i = 0; i < bytes.length; i++) bytes[i] = (digitAt(2 * i) << 4) | digitAt(2 * i + 1);
  return bytes;
}

/** With padding. It is only for short values, since each byte is an argument. */
export function toBase64(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes));
}

/** Undefined unless the text is exactly what `toBase64` gives, with or without its padding. For short values only. */
export function fromBase64(text: string): Uint8Array | undefined {
  try {
    const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    const canonical = toBase64(bytes);
    return text === canonical || text === canonical.replaceAll('=', '') ? bytes : undefined;
  } catch {
    return undefined;
  }
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
