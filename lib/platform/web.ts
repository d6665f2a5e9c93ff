import type { Loaded, ZlibCrc32 } from './types.js';

export { nextTurnOnWeb as nextTurn, warnOnConsole as warn } from './runtime.js';

/** Whether this build can look for files and built-in modules. A bundler drops the code that a `false` guards. */
export const isNode: boolean = false;

export function coreCount(): number {
  return 1;
}

export function loadAddon<T>(_open: (exports: unknown) => T): Loaded<T> {
  return { reason: 'this is the build for the web' };
}

export function loadWasm<T>(_open: (bytes: Uint8Array) => T): Loaded<T> {
  return { reason: 'this is the build for the web' };
}

export function zlibCrc32(): ZlibCrc32 | undefined {
  return undefined;
}
