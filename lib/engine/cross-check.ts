/**
 * No kernel's result is used before that kernel has agreed with the reference.
 *
 * @module
 */

import { failure } from '../errors.js';
import { warn } from '../platform/index.js';
import type { Descriptor, State } from './descriptor.js';
import { Kernel } from './kernel.js';
import { register } from './register.js';
import { settings } from './settings.js';
import { readValue, writeValue } from './state.js';

/** The kernels that have disagreed with the reference, and are no longer used. */
export const setAside: { readonly algorithm: string; readonly kernel: string }[] = [];

export function disagreement({ name, descriptor }: Kernel): Error {
  return failure('ERR_SUMKIT_CROSS_CHECK', `The ${name} kernel of ${descriptor.id} disagrees with the reference`);
}

/** Cross-checks a kernel, once. */
export function passes(kernel: Kernel): boolean {
  if (kernel.isCorrect !== undefined) return kernel.isCorrect;
  try {
    kernel.isCorrect = kernel.agreesWithReference();
  } catch (error) {
    // A stack overflow or a failed allocation says nothing about the kernel. A WebAssembly trap does.
    if (error instanceof RangeError) throw error;
    kernel.isCorrect = false;
  }
  if (!kernel.isCorrect) {
    setAside.push({ algorithm: kernel.descriptor.id, kernel: kernel.name });
    warn(`${disagreement(kernel).message}, and is set aside`, 'SUMKIT_KERNEL_SET_ASIDE');
  }
  return kernel.isCorrect;
}

/** The reference as a kernel. It needs `combine` to continue a state. */
class ReferenceKernel extends Kernel {
  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    const { width, reference, combine } = this.descriptor as Required<Descriptor>;
    if (end === start) return;
    const value = combine(readValue(state, width), reference(bytes.subarray(start, end)), BigInt(end - start));
    writeValue(state, value, width);
  }
}

/** The kernel that is most likely to be right: the reference, or `js` for an algorithm that cannot combine. */
function safestKernel(js: Kernel): Kernel {
  if (js.descriptor.combine) return new ReferenceKernel(js.descriptor, 'reference');
  if (!passes(js)) throw disagreement(js);
  return js;
}

/** The kernel for where no compiled one can be used. */
export function plainKernel(js: Kernel): Kernel {
  return passes(js) ? js : safestKernel(js);
}

/** For SUMKIT_VERIFY=always. It compares whole messages with the reference, and pieces with the safest kernel. */
class VerifyingKernel extends Kernel {
  constructor(
    private readonly kernel: Kernel,
    private readonly safest: Kernel,
  ) {
    super(kernel.descriptor, kernel.name);
  }

  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    const { init, width } = this.descriptor;
    const [own, other] = [this.kernel, this.safest].map((kernel) => ({ kernel, copy: state.slice(0, init.length) }));
    const [value, expected] = [own, other].map(({ kernel, copy }) => {
      kernel.update(copy, bytes, start, end);
      kernel.finish(copy);
      return readValue(register, width);
    });
    if (value !== expected) throw disagreement(this);
    state.set(own.copy);
  }

  override finish(state: State): void {
    this.safest.finish(state);
  }

  override sum(bytes: Uint8Array, start: number, end: number): void {
    const expected = this.descriptor.reference(bytes.subarray(start, end));
    this.kernel.sum(bytes, start, end);
    if (readValue(register, this.descriptor.width) !== expected) throw disagreement(this);
  }
}

/** The kernel itself, or a wrapper that compares every result if SUMKIT_VERIFY asks for that. */
export function asConfigured(kernel: Kernel, js: Kernel): Kernel {
  return settings().verifyAlways ? new VerifyingKernel(kernel, safestKernel(js)) : kernel;
}
