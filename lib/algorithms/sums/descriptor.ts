import type { Descriptor } from '../../engine/descriptor.js';
import { deferred, toState, updateBy } from '../../engine/state.js';
import { runningSums } from '../../reference/fletcher.js';
import { negatingSums } from '../adapters.js';
import { type ChecksumDescriptor, createChecksum } from '../checksum.js';
import type { Checksum, Value } from '../types.js';
import { combineSums, packSums, type SumModel } from './algebra.js';
import {
  addBytes,
  byteSumsText,
  byteSumsUpdate,
  fletcher4Update,
  generalUpdate,
  wordSumsUpdate,
} from './js-kernels.js';

type Kernels = Pick<Descriptor, 'update' | 'short' | 'shortText' | 'jsLimit' | 'native'>;

/** Kernels go by the shape of a model, not its name, so a custom sum of a classic shape runs on vectors too. */
function kernelsFor(model: SumModel): Kernels {
  const { wordBits, sums, modulus, sumBits, firstSumHigh, endAround = false } = model;
  const bigEndian = model.byteOrder === 'big';
  const isDual = sums === 2 && !firstSumHigh;
  if (isDual && wordBits === 8 && sumBits <= 16) {
    const short = byteSumsUpdate(model);
    const native = { family: 'fletcher-bytes', parameters: [modulus, sumBits] };
    return { update: updateBy(short), short, shortText: byteSumsText(model), jsLimit: 48, native };
  }
  if (
    isDual &&
    (wordBits === 16 || wordBits === 32) &&
    sumBits === wordBits &&
    modulus === 2n ** BigInt(wordBits) - 1n
  ) {
    const native = { family: `fletcher${2 * wordBits}`, parameters: [bigEndian, endAround] };
    return { update: deferred(() => wordSumsUpdate(model)), jsLimit: 8, native };
  }
  if (sums === 4 && wordBits === 32 && modulus === 2n ** 64n && firstSumHigh) {
    return {
      update: deferred(() => fletcher4Update(model)),
      jsLimit: 0,
      native: { family: 'fletcher4', parameters: [bigEndian] },
    };
  }
  if (sums === 1 && wordBits === 8 && modulus === 256n && sumBits === 8) {
    return { update: updateBy(addBytes), short: addBytes, jsLimit: 40, native: { family: 'sum8', parameters: [] } };
  }
  const parameters = [wordBits, bigEndian, sums, modulus - 1n, sumBits, firstSumHigh];
  return { update: generalUpdate(model), jsLimit: 0, native: { family: 'running-sums', parameters } };
}

/** The fewest bytes that hold a whole number of words. */
function wordSizeOf(wordBits: number): number {
  return wordBits / Math.min(8, wordBits & -wordBits);
}

/** The names of a sum, and its reference if that is not the general form. */
type Naming = Pick<ChecksumDescriptor, 'id'> &
  Partial<Pick<ChecksumDescriptor, 'definition' | 'aliases' | 'family' | 'reference'>>;

export function createSum<V extends Value>(naming: Naming, model: SumModel): Checksum<V> {
  const width = model.sums * model.sumBits;
  const plain: ChecksumDescriptor = {
    definition: naming.id,
    family: 'sum',
    reference: (message) => runningSums(model, message),
    ...naming,
    model: { kind: 'sum', ...model },
    width,
    wordSize: wordSizeOf(model.wordBits),
    init: toState(packSums(model, model.init), width),
    combine: (first, second, length) => combineSums(model, first, second, length),
    ...kernelsFor(model),
  };
  return createChecksum(model.negate || model.xorout ? { ...plain, ...negatingSums(plain, model) } : plain);
}
