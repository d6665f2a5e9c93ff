/**
 * The parts of a `Checksum` that depend on the size of its state, its values and its words. An algorithm that names the
 * simplest shape leaves the code for the others out of a bundle.
 *
 * @module
 */

import { bigintArgument } from '../arguments.js';
import { narrowCall, wideCall } from '../engine/call.js';
import type { Descriptor } from '../engine/descriptor.js';
import type { Dispatcher } from '../engine/dispatcher.js';
import { JsHashKernel, JsKernel } from '../engine/js-kernel.js';
import { failure } from '../errors.js';
import { isNode } from '../platform/index.js';
import { PendingWord } from './pending-word.js';
import type { Value } from './types.js';
import { narrowArgument, narrowValueArgument, toValue, valueArgument } from './values.js';

export interface Shape {
  createJsKernel(descriptor: Descriptor): JsKernel;
  /** Makes the function that a `Checksum` is. */
  createCall(dispatcher: Dispatcher): (data: unknown, previous?: unknown) => Value;
  /** Checks a value that a caller gave. */
  valueArgument(name: string, value: unknown, width: number): bigint;
  /** `Checksum.combine`. */
  combine(descriptor: Descriptor, first: Value, second: Value, secondLength: number | bigint): Value;
  /** Makes a hasher's unfinished word from its bytes in hex, unless words are single bytes. */
  createPending?(dispatcher: Dispatcher, hex: string): PendingWord | undefined;
}

function unsupported({ id }: Descriptor, action: string): Error {
  return failure('ERR_SUMKIT_UNSUPPORTED', `${id} cannot ${action}. Use create() for data that comes in pieces`);
}

/** The `combine` of an algorithm that has one. */
const combineWith =
  (toBigint: Shape['valueArgument']): Shape['combine'] =>
  (descriptor, first, second, secondLength) => {
    const { width, combine } = descriptor as Required<Descriptor>;
    if (isNode && typeof secondLength === 'number' && secondLength > 0 && Number.isSafeInteger(secondLength)) {
      const checkValue = width <= 32 ? narrowArgument : toBigint;
      checkValue('first', first, width);
      checkValue('second', second, width);
      const value = descriptor.combineValues?.(first, second, secondLength);
      if (value !== undefined) return value;
    }
    const a = toBigint('first', first, width);
    const b = toBigint('second', second, width);
    const length = bigintArgument('secondLength', secondLength, 0n, 1n << 128n);
    return toValue(length === 0n ? a : combine(a, b, length), width);
  };

const combineAnyWidth = /* @__PURE__ */ combineWith(valueArgument);

/** For an algorithm over bytes that can combine, and whose state is one limb, which is the value. */
export const ONE_LIMB: Shape = {
  createJsKernel: (descriptor) => new JsKernel(descriptor),
  createCall(dispatcher) {
    const { width } = dispatcher.descriptor;
    return narrowCall(dispatcher, (previous) => narrowArgument('previous', previous, width));
  },
  valueArgument: narrowValueArgument,
  combine: /* @__PURE__ */ combineWith(narrowValueArgument),
};

/** For any algorithm. A value can be continued only if it determines the state. */
export const ANY_SHAPE: Shape = {
  createJsKernel: (descriptor) => (descriptor.finish ? new JsHashKernel(descriptor) : new JsKernel(descriptor)),
  createCall(dispatcher) {
    const { descriptor } = dispatcher;
    const { width, init, finish } = descriptor;
    const refuse = (): never => {
      throw unsupported(descriptor, 'continue from a previous value');
    };
    if (width > 32) return wideCall(dispatcher, finish ? refuse : (value) => valueArgument('previous', value, width));
    if (finish) return narrowCall(dispatcher, refuse);
    if (init.length === 1) return ONE_LIMB.createCall(dispatcher);
    // The empty message has a state of its own, as when a seed is waiting for the first byte.
    return narrowCall(dispatcher, (previous) => {
      const value = narrowArgument('previous', previous, width);
      if (value === init[0]) throw unsupported(descriptor, `tell whether any bytes came before the value ${value}`);
      return value;
    });
  },
  valueArgument,
  combine(descriptor, first, second, secondLength) {
    if (!descriptor.combine) throw unsupported(descriptor, 'combine values');
    return combineAnyWidth(descriptor, first, second, secondLength);
  },
  createPending: (dispatcher, hex) =>
    dispatcher.descriptor.wordSize > 1 ? new PendingWord(dispatcher, hex) : undefined,
};
