/**
 * A hasher as a line of text: `sumkitVERSION;DEFINITION;LENGTH;STATE;PENDING;SEAL`. docs/api.md describes it.
 *
 * In version 1, STATE is a value. In version 2, it is all the limbs of a larger state. Version 1 is still written
 * wherever it is enough, so that the first release can open it.
 *
 * @module
 */

import { stringArgument } from '../arguments.js';
import type { Descriptor, State } from '../engine/descriptor.js';
import { readValue, writeValue } from '../engine/state.js';
import { wrongValue } from '../errors.js';
import { encodeUtf8 } from '../platform/index.js';
import { crc } from '../reference/crc.js';
import { CRC_32_MODEL } from './crc/exported.js';
import { formatValue } from './values.js';

/** A hasher between two updates: the state after its whole words, its number of bytes, and the rest of them in hex. */
type Snapshot = [state: State, length: number, pending: string];

const LAYOUT = /^(sumkit\d+;([^;]+);(\d{1,16});([\da-f]+);((?:[\da-f]{2})*));([\da-f]{8})$/;
const LONGEST = 2048;

const seal = (body: string): string => formatValue(crc(CRC_32_MODEL, encodeUtf8(body)), 32);

/** The version of an algorithm's saved states, and the bits in STATE. */
function formOf({ finish, init, width }: Descriptor): [version: number, bits: number] {
  return finish ? [2, 32 * init.length] : [1, width];
}

export function saveState(descriptor: Descriptor, [state, length, pending]: Snapshot): string {
  const [version, bits] = formOf(descriptor);
  const body = `sumkit${version};${descriptor.definition};${length};${readValue(state, bits).toString(16)};${pending}`;
  return `${body};${seal(body)}`;
}

export function restoreState(descriptor: Descriptor, saved: unknown): Snapshot {
  const text = stringArgument('saved', saved).trim();
  const refusal = (expected: string): Error => wrongValue('saved', expected, saved, 'ERR_SUMKIT_SAVED_STATE');

  const version = Number(/^sumkit([1-9]\d{0,3});/.exec(text)?.[1]);
  if (!version) throw refusal('a text from Hasher.save()');
  if (version > 2) throw refusal(`a state of version 1 or 2; version ${version} needs a newer sumkit`);
  const [, body, definition, lengthText, stateText, pending, sealText] =
    (text.length <= LONGEST && LAYOUT.exec(text)) || [];
  if (!body || seal(body) !== sealText) throw refusal('an undamaged state, but this one fails its own checksum');
  if (definition !== descriptor.definition) throw refusal(`a state of ${descriptor.id}, not of another algorithm`);

  const [ownVersion, bits] = formOf(descriptor);
  const length = Number(lengthText);
  const held = length % descriptor.wordSize;
  const number = BigInt(`0x${stateText}`);
  const isPossible =
    version === ownVersion &&
    Number.isSafeInteger(length) &&
    number >> BigInt(bits) === 0n &&
    pending.length === 2 * held &&
    (version === 1 || BigInt.asUintN(64, number) === BigInt(length - held));
  if (!isPossible) throw refusal(`a state that ${descriptor.id} can reach`);
  const { init } = descriptor;
  return [length === 0 ? init : writeValue(new Int32Array(init.length), number, bits), length, pending];
}
