import { stringArgument } from '../arguments.js';
import { wrongValue } from '../errors.js';

/**
 * Custom algorithms as text, such as `CRC:width=16,poly=0x1021,…`. Saved states, block indexes and manifests hold these
 * texts, so what `writeDefinition` makes of given parameters never changes.
 *
 * @module
 */

type Field = number | bigint | boolean | string;

function writeField(field: Field): string {
  return typeof field === 'bigint' ? `0x${field.toString(16)}` : String(field);
}

/** A list of numbers as one field. */
export function writeList(list: readonly bigint[]): string {
  return list.map(writeField).join('+');
}

export function writeDefinition(kind: string, fields: Readonly<Record<string, Field>>): string {
  const pairs = Object.entries(fields).map(([key, field]) => `${key}=${writeField(field)}`);
  return `${kind}:${pairs.join(',')}`;
}

function readField(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (text.includes('+')) return text.split('+').map(readField);
  if (!/^(0x[0-9a-f]+|\d+)$/i.test(text)) return text.replace(/^"(.*)"$/, '$1');
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}

/** Also reads a line of the CRC catalogue: no kind, and spaces between the fields. */
export function readDefinition(text: string): { kind: string; fields: Record<string, unknown> } {
  const [, kind = 'CRC', body] = /^\s*(?:([a-z]+):)?(.*)$/is.exec(text) ?? [];
  const fields = new Map<string, unknown>();
  for (const pair of body.split(/[\s,]+/).filter(Boolean)) {
    const [, key, field] = /^(\w+)=(.+)$/.exec(pair) ?? [];
    if (key === undefined || fields.has(key)) throw wrongValue('each field of a definition', 'KEY=VALUE, once', pair);
    fields.set(key, readField(field));
  }
  return { kind: kind.toUpperCase(), fields: Object.fromEntries(fields) };
}

/** The `id` of a custom algorithm: the name that its maker gave, or else its definition. */
export function customId(name: unknown, definition: string): string {
  if (name === undefined) return definition;
  const id = stringArgument('name', name);
  if (!/^[ -~\xa0-\u{10ffff}]{1,100}$/u.test(id)) throw wrongValue('name', '1 to 100 printable characters', name);
  return id;
}
