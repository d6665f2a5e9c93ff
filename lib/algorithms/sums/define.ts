import { bigintArgument, booleanArgument, choiceArgument, integerArgument, optionsArgument } from '../../arguments.js';
import { wrongValue } from '../../errors.js';
import type { ByteOrder } from '../../reference/words.js';
import { customId, writeDefinition, writeList } from '../definition.js';
import type { Checksum, Value } from '../types.js';
import { createSum } from './descriptor.js';

/** A checksum of running sums: each word is added to the first sum, the first to the second, and so on. */
export interface SumOptions {
  /** Fletcher's K, or Koopman's block size in bits: from 1 to 256. By default 8. */
  wordBits?: number;
  /** How the message is cut into words. Both orders are common, so only 8-bit words may leave it out. */
  byteOrder?: ByteOrder;
  /** Fletcher's R: from 1 to 8. By default 2. */
  sums?: number;
  /** From 2 to 2^64. 2^K − 1 is one's complement arithmetic, and 2^K is two's complement. */
  modulus: Value;
  /** The starting value of all sums, or of each. By default 0. */
  init?: Value | readonly Value[];
  /** The bits that each sum takes in the value. By default as few as hold it; all together, at most 256. */
  sumBits?: number;
  /** Whether the first sum is the most significant part of the value. By default it is the least, as in Adler-32. */
  firstSumHigh?: boolean;
  /** Whether each sum is replaced by its negative, as in an LRC. Only for values of up to 64 bits. By default false. */
  negate?: boolean;
  /** XORed into the value last: all ones gives its complement. Only for values of up to 64 bits. By default 0. */
  xorout?: Value;
  /** The `id`. By default, the definition. */
  name?: string;
}

const KEYS = [
  'wordBits',
  'byteOrder',
  'sums',
  'modulus',
  'init',
  'sumBits',
  'firstSumHigh',
  'negate',
  'xorout',
  'name',
] as const;

function initArgument(init: SumOptions['init'], sums: number, modulus: bigint): bigint[] {
  const values: readonly unknown[] = Array.isArray(init) ? init : Array(sums).fill(init);
  if (values.length !== sums) throw wrongValue('init.length', `${sums}, one for each sum`, values.length);
  return Array.from(values, (value) => bigintArgument('init', value, 0n, modulus - 1n));
}

/** Only the steps that are asked for, so that the definitions of other sums do not change. */
function finalStepsArgument(
  { negate = false, xorout = 0 }: SumOptions,
  width: number,
): { negate?: true; xorout?: bigint } {
  const mask = bigintArgument('xorout', xorout, 0n, (1n << BigInt(width)) - 1n);
  if ((booleanArgument('negate', negate) || mask > 0n) && width > 64) {
    throw wrongValue('sums × sumBits', 'at most 64 with negate or xorout', width);
  }
  return { ...(negate && { negate }), ...(mask > 0n && { xorout: mask }) };
}

/**
 * Fletcher's general form, and Koopman's single-sum and dual-sum large-block checksums. Its values are numbers up to
 * 32 bits, and bigints above.
 *
 * @example
 * const twosComplement = defineSum({ wordBits: 8, sums: 2, modulus: 256 });
 * const largeBlock = defineSum({ wordBits: 32, byteOrder: 'big', sums: 2, modulus: 253 });
 */
export function defineSum<V extends Value = Value>(options: SumOptions): Checksum<V> {
  const { wordBits = 8, sums = 2, init = 0, firstSumHigh = false } = optionsArgument('options', options, KEYS);
  integerArgument('wordBits', wordBits, 1, 256);
  integerArgument('sums', sums, 1, 8);
  const modulus = bigintArgument('modulus', options.modulus, 2n, 2n ** 64n);
  const fewestBits = (modulus - 1n).toString(2).length;
  const sumBits = integerArgument('sumBits', options.sumBits ?? fewestBits, fewestBits, 64);
  if (sums * sumBits > 256)
    throw wrongValue('sums', `at most ${Math.floor(256 / sumBits)}, for a value of 256 bits`, sums);
  const order = choiceArgument('byteOrder', options.byteOrder ?? (wordBits === 8 ? 'big' : undefined), [
    'big',
    'little',
  ]);
  const model = {
    wordBits,
    byteOrder: wordBits === 8 ? 'big' : order,
    sums,
    modulus,
    init: initArgument(init, sums, modulus),
    sumBits,
    firstSumHigh: booleanArgument('firstSumHigh', firstSumHigh),
    ...finalStepsArgument(options, sums * sumBits),
  };
  const definition = writeDefinition('SUM', { ...model, init: writeList(model.init) });
  return createSum({ id: customId(options.name, definition), definition }, model);
}
