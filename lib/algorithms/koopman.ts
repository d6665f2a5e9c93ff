import { integerArgument, optionsArgument } from '../arguments.js';
import type { Update } from '../engine/descriptor.js';
import { deferred } from '../engine/state.js';
import { wrongType, wrongValue } from '../errors.js';
import { type KoopmanParameters, koopman } from '../reference/koopman.js';
import { parity } from '../reference/words.js';
import { createChecksum } from './checksum.js';
import { customId, writeDefinition } from './definition.js';
import type { Checksum } from './types.js';

/** A Koopman checksum. */
export interface KoopmanOptions {
  /** The bits in the value, the parity bit included: from 2 to 32. */
  width: number;
  /** From 2 to 2^width, or to half that with a parity bit. */
  modulus: number;
  /** A byte that is XORed into the message's first. By default 0. Values with another seed cannot be combined. */
  seed?: number;
  /** `true` adds a parity bit over the data and the sum; `'appendix'` adds one over the data only. By default none. */
  parity?: boolean | 'appendix';
  /** The `id`. By default, the definition. */
  name?: string;
}

function parityOf(bits: number): number {
  let folded = bits ^ (bits >>> 16);
  folded ^= folded >>> 8;
  return (0x6996 >>> ((folded ^ (folded >>> 4)) & 15)) & 1;
}

/**
 * The running sum already has its trailing zeros, so a new digit enters times 2^width mod M. A sum below 2^32 shifted
 * by 16 bits, plus a 16-bit digit times that factor, stays below 2^49 and is exact in a double.
 */
function koopmanUpdate({ width, modulus, seed, parity: rule }: KoopmanParameters): Update {
  const factor = 2 ** width % modulus;
  const reduce = (sum: number): number => sum - Math.floor(sum / modulus) * modulus;
  return (state, bytes, start, end) => {
    let sum = state[0] >>> (rule ? 1 : 0);
    let columns = (state[0] & 1) ^ (rule === true ? sum : 0);
    let i = start;
    if (seed && state[1] !== 0) {
      const first = bytes[i++] ^ state[1];
      sum = reduce(sum * 0x100 + first * factor);
      columns ^= first;
      state[1] = 0;
    }
    for (; i + 2 <= end; i += 2) {
      const digit = (bytes[i] << 8) | bytes[i + 1];
      sum = reduce(sum * 0x10000 + digit * factor);
      columns ^= digit;
    }
    if (i < end) {
      sum = reduce(sum * 0x100 + bytes[i] * factor);
      columns ^= bytes[i];
    }
    state[0] = rule ? (sum << 1) | parityOf(rule === true ? columns ^ sum : columns) : sum;
  };
}

export function modularPower(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (result * result * (bit === '1' ? base : 1n)) % modulus;
  return result;
}

function combine(model: KoopmanParameters, first: bigint, second: bigint, secondLength: bigint): bigint {
  const modulus = BigInt(model.modulus);
  const join = (a: bigint, b: bigint): bigint => (a * modularPower(256n, secondLength, modulus) + b) % modulus;
  if (!model.parity) return join(first, second);
  const sum = join(first >> 1n, second >> 1n);
  // By the text's rule, the parity of a whole value is that of its data.
  return (sum << 1n) | (model.parity === true ? parity(first ^ second ^ sum) : (first ^ second) & 1n);
}

function createKoopman(id: string, model: KoopmanParameters, definition = id): Checksum<number> {
  const { width, modulus, seed } = model;
  return createChecksum({
    id,
    definition,
    family: 'koopman',
    model: { kind: 'koopman', ...model },
    width,
    wordSize: 1,
    // The seed waits in a second limb until the first byte comes.
    init: seed ? Int32Array.of(0, seed) : Int32Array.of(0),
    reference: (message) => koopman(model, message),
    // A seed has changed the first byte of the second part too, and its value does not show how.
    combine: seed ? undefined : (first, second, length) => combine(model, first, second, length),
    update: deferred(() => koopmanUpdate(model)),
    jsLimit: 6,
    native: { family: 'koopman', parameters: [width, modulus, model.parity !== false, model.parity === true] },
  });
}

/**
 * A Koopman checksum with any modulus, seed and parity rule.
 *
 * @example
 * const koopman8 = defineKoopman({ width: 8, modulus: 239 }); // detects all 2-bit faults in 13 bytes
 */
export function defineKoopman(options: KoopmanOptions): Checksum<number> {
  const keys = ['width', 'modulus', 'seed', 'parity', 'name'] as const;
  const { seed = 0, parity: rule = false } = optionsArgument('options', options, keys);
  if (typeof rule !== 'boolean' && rule !== 'appendix') {
    throw (typeof rule === 'string' ? wrongValue : wrongType)('parity', "true, false or 'appendix'", rule);
  }
  const width = integerArgument('width', options.width, 2, 32);
  const modulus = integerArgument('modulus', options.modulus, 2, 2 ** (rule ? width - 1 : width));
  const model = { width, modulus, seed: integerArgument('seed', seed, 0, 255), parity: rule };
  const definition = writeDefinition('KOOPMAN', model);
  return createKoopman(customId(options.name, definition), model, definition);
}

/** The paper's moduli for each width: without a parity bit, and with one. */
const MODULI = { 8: [253, 125], 16: [65519, 32749], 32: [4294967291, 2147483629] };

function named(width: 8 | 16 | 32, rule: boolean | 'appendix'): Checksum<number> {
  const id = `KOOPMAN-${width}${rule ? 'P' : ''}${rule === 'appendix' ? '/APPENDIX' : ''}`;
  return createKoopman(id, { width, modulus: MODULI[width][rule ? 1 : 0], seed: 0, parity: rule });
}

/** Koopman's checksum modulo 253. It detects every 2-bit fault in up to 12 bytes. */
export const koopman8: Checksum<number> = /* @__PURE__ */ named(8, false);
/** Koopman's checksum modulo 65519. It detects every 2-bit fault in up to 4,092 bytes. */
export const koopman16: Checksum<number> = /* @__PURE__ */ named(16, false);
/** Koopman's checksum modulo 4294967291. */
export const koopman32: Checksum<number> = /* @__PURE__ */ named(32, false);
/** Koopman's checksum modulo 125, with a parity bit. It detects every 3-bit fault in up to 5 bytes. */
export const koopman8p: Checksum<number> = /* @__PURE__ */ named(8, true);
/** Koopman's checksum modulo 32749, with a parity bit. It detects every 3-bit fault in up to 2,044 bytes. */
export const koopman16p: Checksum<number> = /* @__PURE__ */ named(16, true);
/** Koopman's checksum modulo 2147483629, with a parity bit. */
export const koopman32p: Checksum<number> = /* @__PURE__ */ named(32, true);

/** The variants that have no export. `algorithm()` finds them by name. */
export function koopmanDialects(): Checksum[] {
  return [named(8, 'appendix'), named(16, 'appendix'), named(32, 'appendix')];
}
