import { stringArgument } from '../arguments.js';
import type { Descriptor, State } from '../engine/descriptor.js';
import { Dispatcher } from '../engine/dispatcher.js';
import { wrongType, wrongValue } from '../errors.js';
import type { CrcParameters } from '../reference/crc.js';
import type { KoopmanParameters } from '../reference/koopman.js';
import type { ByteOrder } from '../reference/words.js';
import { blocks, many, ranges, sumAsync, verifyBlocks } from './bulk.js';
import { StreamingHasher } from './hasher.js';
import { comparePages } from './pages.js';
import { restoreState } from './saved-state.js';
import { ANY_SHAPE, type Shape } from './shapes.js';
import type { SumModel } from './sums/algebra.js';
import type { Checksum, Family, Hasher } from './types.js';
import { formatValue, parseValue, toValue } from './values.js';

/** The algebra of an algorithm, for code that reasons about it. A `hash` has none. */
export type Model =
  | ({ readonly kind: 'crc' } & CrcParameters<bigint>)
  | ({ readonly kind: 'word-crc'; readonly swapBytes: number } & CrcParameters<bigint>)
  | ({ readonly kind: 'sum' } & SumModel)
  | ({ readonly kind: 'koopman' } & KoopmanParameters)
  | { readonly kind: 'ones'; readonly wordBits: 16 | 32; readonly complemented: boolean }
  | { readonly kind: 'fletcher2'; readonly byteOrder: ByteOrder }
  | { readonly kind: 'xns' | 'xor' | 'hash' };

/** A descriptor, with the facts that only callers need. */
export interface ChecksumDescriptor extends Descriptor {
  readonly family: Family;
  readonly aliases?: readonly string[];
  readonly model: Model;
  /** Adds this family's own members to the `Checksum`. */
  addMembers?(checksum: object): void;
}

const dispatchers = /* @__PURE__ */ new WeakMap<object, Dispatcher>();

/** Whether a value is an algorithm of this copy of the package. */
export function isOwnChecksum(value: unknown): value is Checksum {
  return dispatchers.has(value as object);
}

/** The engine behind a `Checksum`. Throws for anything else, naming the argument. */
export function dispatcherOf(checksum: unknown, name = 'algorithm'): Dispatcher {
  const dispatcher = dispatchers.get(checksum as object);
  if (!dispatcher) throw wrongType(name, 'an algorithm of sumkit, such as crc32c', checksum);
  return dispatcher;
}

/** The algebra of a `Checksum`. Throws for anything else, naming the argument. */
export function modelOf(checksum: unknown, name = 'algorithm'): Model {
  return (dispatcherOf(checksum, name).descriptor as ChecksumDescriptor).model;
}

/** The parameters of a CRC. Throws for anything else, naming the argument. */
export function crcModelOf(checksum: Checksum, name = 'algorithm'): CrcParameters<bigint> {
  const model = modelOf(checksum, name);
  if (model.kind !== 'crc') throw wrongValue(name, model.kind === 'word-crc' ? 'a CRC of bytes' : 'a CRC', checksum.id);
  return model;
}

/** A hasher that continues from the state after `length` bytes, which are whole words. */
export function resumedHasher(checksum: Checksum, state: State, length: number): Hasher {
  const dispatcher = dispatcherOf(checksum);
  return new StreamingHasher(dispatcher, state, length, ANY_SHAPE.createPending?.(dispatcher, ''));
}

/** Adds a member that is computed whenever it is read. */
export function addGetter(checksum: object, name: string, get: () => unknown): void {
  Object.defineProperty(checksum, name, { get, enumerable: true, configurable: true });
}

/** `createChecksum` for an algorithm that names its shape. */
export function assemble(
  descriptor: ChecksumDescriptor,
  shape: Shape,
  dispatcher = new Dispatcher(shape.createJsKernel(descriptor)),
): Checksum {
  const { id, width } = descriptor;
  const call = shape.createCall(dispatcher);
  // Assigning each member is quicker than copying or defining them, which counts when the package is imported.
  const checksum = Object.defineProperty(call, 'name', { value: id }) as {
    -readonly [K in keyof Checksum]?: Checksum[K];
  };
  checksum.id = id;
  checksum.aliases = Object.freeze([...(descriptor.aliases ?? [])]);
  checksum.definition = descriptor.definition;
  checksum.family = descriptor.family;
  checksum.width = width;
  checksum.wordSize = descriptor.wordSize;
  checksum.combinable = !!descriptor.combine;
  checksum.create = (saved) => {
    const [state, length, pending] = saved === undefined ? [descriptor.init, 0, ''] : restoreState(descriptor, saved);
    return new StreamingHasher(dispatcher, state, length, shape.createPending?.(dispatcher, pending));
  };
  checksum.combine = (first, second, secondLength) => shape.combine(descriptor, first, second, secondLength);
  checksum.format = (value, as) => formatValue(shape.valueArgument('value', value, width), width, as);
  checksum.parse = (text, as) => toValue(parseValue(text, width, as), width);
  checksum.blocks = (data, blockSize, into) => blocks(dispatcher, data, blockSize, into);
  checksum.verifyBlocks = (data, blockSize, expected, into) =>
    verifyBlocks(dispatcher, data, blockSize, expected, into);
  checksum.many = (items, into) => many(dispatcher, items, into);
  checksum.ranges = (data, offsets, lengths, into) => ranges(dispatcher, data, offsets, lengths, into);
  checksum.sealPages = (data, layout) => void comparePages(dispatcher, data, layout, true);
  checksum.verifyPages = (data, layout) => comparePages(dispatcher, data, layout, false);
  checksum.async = (data, options) => sumAsync(dispatcher, data, options);
  checksum.kernels = () => dispatcher.kernels().map(({ name, supported }) => ({ name, supported }));
  checksum.using = (kernel) => assemble(descriptor, shape, dispatcher.using(stringArgument('kernel', kernel)));
  addGetter(call, 'check', () => call('123456789'));
  addGetter(call, 'kernel', () => dispatcher.largeKernel().name);
  descriptor.addMembers?.(call);
  dispatchers.set(call, dispatcher);
  return call as Checksum;
}

/** Builds the `Checksum` of a descriptor. The caller knows the type of the values from the width. */
export function createChecksum<C extends Checksum = Checksum>(descriptor: ChecksumDescriptor): C {
  return assemble(descriptor, ANY_SHAPE) as C;
}
