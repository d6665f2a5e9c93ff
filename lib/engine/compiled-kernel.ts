import { newValues } from './blocks.js';
import type { NativeFamily } from './descriptor.js';
import { Kernel } from './kernel.js';
import type { PlanHolder } from './plans.js';
import { agreesOnProbe, PERIOD_WORDS, repeated, valueOfRepeated } from './probe.js';
import { preservingRegister } from './register.js';

/** A family's parameters, as the compiled kernels read them. */
export function parametersOf(native: NativeFamily): BigUint64Array {
  return new BigUint64Array(native.parameters.map(BigInt));
}

/** A kernel of the addon or of WebAssembly. It runs a plan, and has its own loop for `blocks`. */
export abstract class CompiledKernel extends Kernel {
  protected readonly holder: PlanHolder = { plan: -1, wasEvicted: false };
  /** What `reach` returns. The backend tells it when it prepares a plan. */
  protected planReach = 0;

  /** The number of this kernel's plan. It is valid until another kernel prepares one. */
  plan(): number {
    const { plan } = this.holder;
    return plan >= 0 ? plan : this.prepare();
  }

  override reach(): number {
    this.plan();
    return this.planReach;
  }

  override agreesWithReference(): boolean {
    return agreesOnProbe(this, this.reach(), valueOfRepeated) && this.agreesOnBlocks();
  }

  /** Whether its own loop for `blocks`, which takes several sectors or pages at once, agrees with its `sum`. */
  private agreesOnBlocks(): boolean {
    const { width, finish } = this.descriptor;
    const [size, count] = finish ? [8192, 5] : [512, 17];
    const message = repeated(PERIOD_WORDS, size * count);
    const [own, expected] = [newValues(width, count), newValues(width, count)];
    preservingRegister(() => {
      this.blocks(message, size, own);
      super.blocks(message, size, expected);
    });
    return own.every((element, i) => element === expected[i]);
  }

  /** Makes a plan for the holder, sets `planReach`, and returns the plan's number. */
  protected abstract prepare(): number;
}
