// Built-in modules are fetched at run time. Importing `node:fs` as ESM costs milliseconds, and would break bundles.
import { places } from './places.js';
import { environmentVariable, nextTurnOnWeb, warnOnConsole } from './runtime.js';
import type { Loaded, ZlibCrc32 } from './types.js';

/** Whether this build can look for files and built-in modules. A bundler drops the code that a `false` guards. */
export const isNode: boolean = true;

/** How many threads can run at once. */
export function coreCount(): number {
  try {
    return process.getBuiltinModule('node:os').availableParallelism();
  } catch {
    return 1;
  }
}

/** Reports a problem that does not stop the program: as a process warning, or else on the console. */
export function warn(message: string, code: string): void {
  if (globalThis.process?.emitWarning) globalThis.process.emitWarning(message, { code });
  else warnOnConsole(message, code);
}

/** Calls back once the event loop has had a turn. Under a test's fake timers, the call may never come. */
export function nextTurn(callback: () => void): void {
  if (typeof globalThis.setImmediate === 'function') globalThis.setImmediate(callback);
  else nextTurnOnWeb(callback);
}

/** Tries each file that exists. It never throws, not even where a permission model forbids looking. */
function loadFirst<T>(listPaths: () => string[], load: (path: string) => T): Loaded<T> {
  const problems: string[] = [];
  try {
    const { existsSync } = process.getBuiltinModule('node:fs');
    const paths = listPaths();
    for (const path of paths) {
      if (!existsSync(path)) continue;
      try {
        return { value: load(path), path };
      } catch (error) {
        problems.push(`${path}: ${(error as Error).message}`);
      }
    }
    return { reason: problems.join('; ') || `there is no binary at ${paths.join(' or ')}` };
  } catch (error) {
    return { reason: String(error) };
  }
}

/** Loads the first addon whose exports `open` accepts without throwing. */
export function loadAddon<T>(open: (exports: unknown) => T): Loaded<T> {
  const override = environmentVariable('SUMKIT_ADDON');
  const listPaths = (): string[] =>
    override ? [override] : places('sumkit.node', ['build/Release', `prebuilds/${process.platform}-${process.arch}`]);
  return loadFirst(listPaths, (path) => {
    const addon = { exports: {} };
    process.dlopen(addon, path);
    return open(addon.exports);
  });
}

/** Reads the first WebAssembly file whose bytes `open` accepts without throwing. */
export function loadWasm<T>(open: (bytes: Uint8Array) => T): Loaded<T> {
  return loadFirst(
    () => places('sumkit.wasm', ['dist']),
    (path) => open(process.getBuiltinModule('node:fs').readFileSync(path)),
  );
}

/** The CRC-32 of `node:zlib`, where the runtime has it. That takes milliseconds to load, so the first call does it. */
export function zlibCrc32(): ZlibCrc32 | undefined {
  if (!globalThis.process?.getBuiltinModule) return undefined;
  let crc32: ZlibCrc32 | undefined;
  return (bytes, previous) => {
    crc32 ??= process.getBuiltinModule('node:zlib').crc32;
    return crc32(bytes, previous);
  };
}
