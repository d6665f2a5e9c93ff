import { isBytes } from '../data.js';
import { type Addon, IS_WHOLE, PLAN, TEXT_LIMIT } from './addon.js';
import type { Values } from './blocks.js';
import { CompiledKernel, parametersOf } from './compiled-kernel.js';
import type { Descriptor, State } from './descriptor.js';
import type { Backend, Kernel, Task } from './kernel.js';
import { loadAddon } from './loader.js';
import { PlanTable } from './plans.js';
import { REGISTER_LIMBS, register } from './register.js';
import { copyLimbs } from './state.js';
import { LEAST_STRIPE, stripedTask } from './stripes.js';

/** An item of this length is worth a call of its own, and a tuned kernel. */
const LONG_ITEM = 4096;

let planTable: PlanTable | undefined;

function areShortInputs(batch: unknown[]): batch is (Uint8Array | string)[] {
  for (let i = 0; i < batch.length; i++) {
    const item = batch[i];
    if (typeof item === 'string' ? item.length >= LONG_ITEM : !isBytes(item) || item.length >= LONG_ITEM) return false;
  }
  return true;
}

/** One row of the addon's kernel table, applied to one algorithm. */
export class AddonKernel extends CompiledKernel {
  private readonly limbs: number;

  constructor(
    descriptor: Descriptor,
    readonly addon: Addon,
    private readonly row: number,
    private readonly parameters: BigUint64Array,
  ) {
    const { name, needs } = addon.kernels[row];
    super(
      descriptor,
      name,
      needs.every((feature) => addon.features.includes(feature)),
    );
    this.limbs = descriptor.init.length;
    this.isExpectedToLose = descriptor.native?.loses?.(name, addon.features) ?? false;
    this.isNotWorthTiming = this.isExpectedToLose && descriptor.native?.isSlowToPrepare?.(name);
  }

  /** Whether a number that `plan` gave is still valid. */
  holds(plan: number): boolean {
    return this.holder.plan === plan;
  }

  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    this.select(0);
    const { limbs } = this;
    if (limbs > REGISTER_LIMBS) {
      this.addon.updateState(bytes, start, end, state);
    } else {
      copyLimbs(register, state, limbs);
      this.run(bytes, start, end);
      copyLimbs(state, register, limbs);
    }
  }

  override finish(state: State): void {
    this.select(0);
    this.addon.finish(state);
  }

  override sum(bytes: Uint8Array, start: number, end: number): void {
    this.select(1);
    this.run(bytes, start, end);
  }

  override take(bytes: Uint8Array, isWhole: boolean): number {
    // This is `select`, written for the least bytecode, since it shares a call's inlining budget.
    const limbs = register;
    const { plan } = this.holder;
    limbs[PLAN] = plan < 0 ? this.prepare() : plan;
    limbs[IS_WHOLE] = +isWhole;
    this.addon.update(bytes);
    return limbs[0];
  }

  override takeText(text: string, isWhole: boolean): boolean {
    if (text.length > TEXT_LIMIT) return false;
    this.select(isWhole ? 1 : 0);
    if (text.length <= 64) this.addon.updateShortText(text);
    else this.addon.updateText(text);
    return true;
  }

  override blocks(bytes: Uint8Array, blockSize: number, values: Values): void {
    this.select(1);
    this.addon.blocks(bytes, blockSize, values);
  }

  override ranges(bytes: Uint8Array, bounds: Float64Array, count: number, values: Values, first: number): void {
    this.select(1);
    this.addon.ranges(bytes, bounds, count, values, first);
  }

  override items(inputs: unknown[], values: Values, first: number): boolean {
    if (!areShortInputs(inputs)) return false;
    this.select(1);
    this.addon.items(values, first, ...inputs);
    return true;
  }

  override task(state: State, bytes: Uint8Array, threads: number): Task {
    const { combine, wordSize } = this.descriptor;
    if (!combine || bytes.length < LEAST_STRIPE / 8) return super.task(state, bytes, threads);
    return stripedTask(
      { ...this.descriptor, combine },
      state,
      bytes.length,
      threads,
      (bounds, states, milliseconds) => {
        this.select(0);
        this.addon.stripes(bytes, bounds, states, wordSize, milliseconds * 1000);
      },
    );
  }

  private select(isWhole: 0 | 1): void {
    const { plan } = this.holder;
    register[PLAN] = plan >= 0 ? plan : this.prepare();
    register[IS_WHOLE] = isWhole;
  }

  /** Each argument costs the addon a few nanoseconds to read. */
  private run(bytes: Uint8Array, start: number, end: number): void {
    if (start === 0 && end === bytes.length) this.addon.update(bytes);
    else this.addon.updateRange(bytes, start, end);
  }

  protected prepare(): number {
    const { addon, descriptor } = this;
    planTable ??= new PlanTable(addon.planCount);
    const plan = planTable.assign(this.holder);
    this.planReach = addon.prepare(plan, this.row, this.parameters, descriptor.width, descriptor.init);
    return plan;
  }
}

export const addonBackend: Backend = {
  tier: 'portable',
  kernels(descriptor) {
    const { native } = descriptor;
    const addon = loadAddon().value;
    if (!addon || !native) return [];
    const parameters = parametersOf(native);
    const kernels: Kernel[] = [];
    for (let row = 0; row < addon.kernels.length; row++) {
      if (addon.kernels[row].family !== native.family || !addon.accepts(row, parameters)) continue;
      kernels.push(new AddonKernel(descriptor, addon, row, parameters));
    }
    return kernels;
  },
};
