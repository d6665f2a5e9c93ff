/** Helpers that put values and other people's text into messages safely. */

const LONGEST_QUOTE = 120;
/** Control characters, line separators and bidirectional overrides: what could make a terminal show other text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: \p{Cc} would load Unicode tables when the package is imported
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Text from outside, made safe for a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A short account of any value, for a message. It runs none of the value's own methods. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return printable(JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value));
    case 'bigint':
      return BigInt.asIntN(512, value) === value ? `${value}n` : 'a bigint of over 512 bits';
    case 'function':
    case 'symbol':
      return `a ${typeof value}`;
    case 'object':
      return value === null ? 'null' : printable(Object.prototype.toString.call(value));
    default:
      return String(value);
  }
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
