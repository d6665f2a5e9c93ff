import { isNode, type Loaded } from '../platform/index.js';
import type { Backend } from './kernel.js';
import { LITTLE_ENDIAN } from './state.js';
import { wasmKernels } from './wasm-kernel.js';
import { WasmSession } from './wasm-session.js';
import { zlibKernels } from './zlib-kernel.js';

/** The fallback for where no addon loads. */
export interface WasmBackend extends Backend {
  /** Loads the module on first use. It never throws. */
  load(): Loaded<WasmSession>;
}

/** Finds the module's bytes, or the compiled module, and passes them to `open`. */
export type FindWasm = (open: (source: Uint8Array | object) => WasmSession) => Loaded<WasmSession>;

/** `node:zlib` is part of this backend so that tuning races the two: which is faster depends on Node.js and the CPU. */
export function createWasmBackend(find: FindWasm): WasmBackend {
  let loaded: Loaded<WasmSession> | undefined;
  const load = (): Loaded<WasmSession> => {
    // The session's arrays have the host's byte order, and WebAssembly is little-endian.
    loaded ??= LITTLE_ENDIAN ? find((source) => new WasmSession(source)) : { reason: 'the processor is big-endian' };
    return loaded;
  };
  return {
    tier: 'wasm',
    load,
    kernels(descriptor) {
      const session = load().value;
      return [...(session ? wasmKernels(session, descriptor) : []), ...(isNode ? zlibKernels(descriptor) : [])];
    },
  };
}
