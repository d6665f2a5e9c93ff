import type { Values } from './blocks.js';
import { CompiledKernel, parametersOf } from './compiled-kernel.js';
import type { Descriptor, State } from './descriptor.js';
import type { Kernel } from './kernel.js';
import { register } from './register.js';
import { copyLimbs, limbCount } from './state.js';
import { INPUT_SIZE, RESULTS_SIZE, type WasmSession } from './wasm-session.js';

/** One row of the WebAssembly module's kernel table, applied to one algorithm. Input is copied in, a piece at a time. */
class WasmKernel extends CompiledKernel {
  private readonly valueLimbs: number;
  /** Every piece but the last must be whole words. */
  private readonly pieceSize: number;

  constructor(
    descriptor: Descriptor,
    private readonly session: WasmSession,
    private readonly row: number,
    private readonly parameters: BigUint64Array,
  ) {
    super(descriptor, session.rows[row].name);
    this.valueLimbs = limbCount(descriptor.width);
    this.pieceSize = INPUT_SIZE - (INPUT_SIZE % descriptor.wordSize);
    // The search for a wide CRC's taps takes milliseconds, so it waits until tuning shows that there is much to do.
    this.isExpectedToLose = this.name === 'wasm-xor' && descriptor.width > 16;
  }

  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    const plan = this.plan();
    const { limbs } = this.session;
    const { length } = this.descriptor.init;
    copyLimbs(limbs, state, length);
    this.updateInPieces(plan, bytes, start, end);
    copyLimbs(state, limbs, length);
  }

  override finish(state: State): void {
    const plan = this.plan();
    const { limbs, calls } = this.session;
    copyLimbs(limbs, state, this.descriptor.init.length);
    calls.finish(plan);
    copyLimbs(register, limbs, this.valueLimbs);
  }

  override sum(bytes: Uint8Array, start: number, end: number): void {
    const plan = this.plan();
    const { session } = this;
    if (end - start <= INPUT_SIZE) {
      session.setInput(bytes, start, end);
      session.calls.sum(plan, end - start);
    } else {
      session.limbs.set(this.descriptor.init);
      this.updateInPieces(plan, bytes, start, end);
      session.calls.finish(plan);
    }
    copyLimbs(register, session.limbs, this.valueLimbs);
  }

  override blocks(bytes: Uint8Array, blockSize: number, values: Values): void {
    const valueSize = 4 * this.valueLimbs;
    const blocksAtOnce = Math.floor(Math.min(INPUT_SIZE / blockSize, RESULTS_SIZE / valueSize));
    if (blocksAtOnce < 2) {
      super.blocks(bytes, blockSize, values);
      return;
    }
    const plan = this.plan();
    const { session } = this;
    const output = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    for (let start = 0; start < bytes.length; start += blocksAtOnce * blockSize) {
      const length = Math.min(blocksAtOnce * blockSize, bytes.length - start);
      session.setInput(bytes, start, start + length);
      session.calls.blocks(plan, length, blockSize);
      output.set(
        session.results.subarray(0, Math.ceil(length / blockSize) * valueSize),
        (start / blockSize) * valueSize,
      );
    }
  }

  private updateInPieces(plan: number, bytes: Uint8Array, start: number, end: number): void {
    const { session, pieceSize } = this;
    for (let at = start; at < end; at += pieceSize) {
      const length = Math.min(pieceSize, end - at);
      session.setInput(bytes, at, at + length);
      session.calls.update(plan, length);
    }
  }

  /** This may replace the session's arrays, so `plan` is called before they are read. */
  protected prepare(): number {
    const { session, descriptor } = this;
    const plan = session.plans.assign(this.holder);
    session.setParameters(this.parameters);
    session.limbs.set(descriptor.init);
    this.planReach = session.calls.prepare(plan, this.row, descriptor.width, descriptor.init.length);
    session.renewViews();
    return plan;
  }
}

/** The module's kernels that can compute an algorithm, fastest first. */
export function wasmKernels(session: WasmSession, descriptor: Descriptor): Kernel[] {
  const { native } = descriptor;
  if (!native) return [];
  const parameters = parametersOf(native);
  session.setParameters(parameters);
  return session.rows.flatMap(({ family }, row) =>
    family === native.family && session.calls.accepts(row)
      ? [new WasmKernel(descriptor, session, row, parameters)]
      : [],
  );
}
