import { choiceArgument, stringArgument } from '../arguments.js';
import { withCode, wrongType, wrongValue } from '../errors.js';
import { describe } from '../messages.js';
import { isOwnChecksum } from './checksum.js';
import { defineCrc } from './crc/define.js';
import { catalogue, namedCrc } from './crc/named.js';
import { stm32Crc } from './crc/swapped.js';
import { readDefinition } from './definition.js';
import {
  defineKoopman,
  koopman8,
  koopman8p,
  koopman16,
  koopman16p,
  koopman32,
  koopman32p,
  koopmanDialects,
} from './koopman.js';
import type { LiteralName, NamedChecksum } from './names.js';
import { internet, ones32, xns } from './ones.js';
import { nearest } from './suggestions.js';
import { defineSum } from './sums/define.js';
import { adler32, fletcher16, fletcher32, fletcher64, fletcherDialects, lrc8, sum8 } from './sums/named.js';
import type { Checksum, Crc, Value } from './types.js';
import { xor8 } from './xor.js';
import { defineXxh, xxh3, xxh32, xxh64, xxh128 } from './xxhash/index.js';
import { fletcher2, fletcher4, zfsDialects } from './zfs.js';

interface Entry {
  readonly id: string;
  readonly aliases: readonly string[];
  get(): Checksum;
}

/** What people mean by CRC-CCITT. */
const CCITT_CANDIDATES = ['CRC-16/KERMIT', 'CRC-16/IBM-3740', 'CRC-16/XMODEM', 'CRC-16/IBM-SDLC'];
const CCITT_NAMES = ['crcccitt', 'crc16ccitt', 'ccitt'];
const LONGEST_DEFINITION = 1024;

const normalise = (name: string): string => name.toLowerCase().replace(/[-_/\s]/g, '');

function listEntries(): Entry[] {
  const others = [
    [internet, ones32, xns],
    [adler32, fletcher16, fletcher32, ...fletcherDialects(), fletcher64],
    [fletcher2, fletcher4, ...zfsDialects()],
    [koopman8, koopman16, koopman32, koopman8p, koopman16p, koopman32p, ...koopmanDialects()],
    [sum8, xor8, lrc8(), stm32Crc()],
    [xxh32, xxh64, xxh3, xxh128],
  ];
  return [
    ...catalogue().map(({ id, aliases = [] }) => ({ id, aliases, get: () => namedCrc(id) })),
    ...others.flat().map((checksum) => ({ id: checksum.id, aliases: checksum.aliases, get: () => checksum })),
  ];
}

let entriesByName: Map<string, Entry> | undefined;

function index(): Map<string, Entry> {
  entriesByName ??= new Map(
    listEntries().flatMap((entry) => [entry.id, ...entry.aliases].map((name) => [normalise(name), entry] as const)),
  );
  return entriesByName;
}

function fromDefinition(text: string, name?: string): Checksum {
  if (text.length > LONGEST_DEFINITION)
    throw wrongValue('a definition', `at most ${LONGEST_DEFINITION} characters`, text);
  const { kind, fields } = readDefinition(text);
  // The define functions check every field.
  const options = { name, ...fields } as never;
  const define: Record<string, (options: never) => Checksum> = {
    CRC: defineCrc,
    KOOPMAN: defineKoopman,
    SUM: defineSum,
    XXH: defineXxh,
  };
  return define[choiceArgument('the kind of a definition', kind, Object.keys(define))](options);
}

function ambiguous(name: string): Error {
  const candidates = CCITT_CANDIDATES.map(namedCrc).map((crc) => `${crc.id} (${crc.format(crc.check)})`);
  const message = `${describe(name)} names several CRCs. Choose one by its value of "123456789": ${candidates.join(', ')}`;
  return withCode(new RangeError(message), 'ERR_SUMKIT_AMBIGUOUS_ALGORITHM');
}

function unknown(name: string): Error {
  const ids = nearest(normalise(name), index().keys(), 6).map((key) => index().get(key)?.id);
  const message = `Unknown algorithm ${describe(name)}. The nearest names are ${[...new Set(ids)].join(', ')}`;
  return withCode(new RangeError(message), 'ERR_SUMKIT_UNKNOWN_ALGORITHM');
}

/**
 * Finds an algorithm by its id, an alias or its export name, ignoring letter case, `-`, `_`, `/` and spaces. It also
 * takes any algorithm's `definition`, and a line of the CRC catalogue.
 *
 * @example
 * algorithm('crc-16/modbus')('123456789'); // 0x4b37
 * algorithm('width=8 poly=0x07')('123456789'); // 0xf4
 */
export function algorithm<Name extends string>(name: Name & LiteralName<Name>): NamedChecksum<Name>;
/** Finds an algorithm by a name or a definition that is known only at run time. `V` says the type of its values. */
export function algorithm<V extends Value = Value>(name: string): Checksum<V>;
export function algorithm(name: string): Checksum {
  if (stringArgument('name', name).includes('=')) return fromDefinition(name);
  const key = normalise(name);
  if (CCITT_NAMES.includes(key)) throw ambiguous(name);
  const entry = index().get(key);
  if (!entry) throw unknown(name);
  return entry.get();
}

function allNamed(): Checksum[] {
  return Array.from(new Set(index().values()), (entry) => entry.get());
}

/** Every named algorithm that can combine: the CRCs of the catalogue by width, and then the others. */
export function algorithms(): Checksum[] {
  return allNamed().filter(({ combinable }) => combinable);
}

/** The named algorithms that cannot combine: XXH32, XXH64, XXH3 and XXH128. */
export function hashes(): Checksum[] {
  return allNamed().filter(({ combinable }) => !combinable);
}

/** Whether an algorithm is a CRC of the catalogue's kind, and so has `parameters` and a `residue`. */
export function isCrc<V extends Value>(checksum: Checksum<V>): checksum is Crc<V> {
  return checksumArgument('checksum', checksum).family === 'crc';
}

const localVersions = /* @__PURE__ */ new WeakMap<object, Checksum>();

/** This copy's version of an algorithm from another copy of the package, with the same `id`. */
function localVersionOf({ id, definition }: Checksum): Checksum {
  const named = index().get(normalise(id))?.get();
  if (named?.definition === definition) return named;
  return definition.includes('=')
    ? fromDefinition(definition, id === definition ? undefined : id)
    : algorithm(definition);
}

/** An argument that is an algorithm. One from another copy of the package is replaced by this copy's. */
export function checksumArgument(name: string, value: unknown): Checksum {
  if (isOwnChecksum(value)) return value;
  const other = value as Checksum;
  if (typeof other !== 'function' || typeof other.definition !== 'string' || typeof other.id !== 'string') {
    throw wrongType(name, 'an algorithm of sumkit, such as crc32c', value);
  }
  const local = localVersions.get(other) ?? localVersionOf(other);
  localVersions.set(other, local);
  return local;
}

/** An argument that is an algorithm, or the name of one. */
export function algorithmArgument(name: string, value: unknown): Checksum {
  return typeof value === 'string' ? algorithm(value) : checksumArgument(name, value);
}
