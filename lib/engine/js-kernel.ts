import type { Descriptor, State } from './descriptor.js';
import { Kernel } from './kernel.js';
import { agreesOnShortInputs } from './probe.js';
import { register } from './register.js';

/** The descriptor's own `update`. Every algorithm has this kernel. */
export class JsKernel extends Kernel {
  override agreesWithReference(): boolean {
    this.descriptor.prepare?.();
    return super.agreesWithReference() && agreesOnShortInputs(this.descriptor);
  }

  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    if (end > start) this.descriptor.update(state, bytes, start, end);
  }
}

/** The same for a descriptor with `finish` and `sum`. */
export class JsHashKernel extends JsKernel {
  declare readonly descriptor: Descriptor & Required<Pick<Descriptor, 'finish' | 'sum'>>;

  /** XXH3 has the longest loop, of 1,024 bytes. */
  override reach(): number {
    return 1200;
  }

  override finish(state: State): void {
    this.descriptor.finish(state, register);
  }

  override sum(bytes: Uint8Array, start: number, end: number): void {
    this.descriptor.sum(register, bytes, start, end);
  }
}
