import { isNode, type Loaded, loadWasm } from '../platform/index.js';
import { addonBackend } from './addon-backend.js';
import { Chooser } from './chooser.js';
import type { Backend, Kernel } from './kernel.js';
import type { Settled } from './lengths.js';
import { createWasmBackend } from './wasm-backend.js';

let wasmBackend = isNode ? /* @__PURE__ */ createWasmBackend(loadWasm) : undefined;

/** In order of preference. A change makes a new list. */
let backends: readonly Backend[] = isNode && wasmBackend ? [addonBackend, wasmBackend] : [];

const newChooser = (js: Kernel, settled: Settled): Chooser => new Chooser(js, settled, () => backends);

/** It is undefined while there is no backend, so a bundle for the web holds the chooser only with `sumkit/wasm`. */
export let createChooser = isNode ? newChooser : undefined;

/** For `sumkit/wasm`, which gives the module's bytes or the compiled module. Algorithms in use choose kernels again. */
export function useWasm(source: () => Uint8Array | object): void {
  wasmBackend = createWasmBackend((open) => {
    try {
      return { value: open(source()), path: 'sumkit/wasm' };
    } catch (error) {
      // A Content Security Policy may forbid compiling it, for instance.
      return { reason: String(error) };
    }
  });
  backends = isNode ? [addonBackend, wasmBackend] : [wasmBackend];
  createChooser = newChooser;
}

/** Where the WebAssembly module came from, or why there is none. */
export function loadedWasm(): Loaded<unknown> {
  return wasmBackend?.load() ?? { reason: "the program does not import 'sumkit/wasm'" };
}
