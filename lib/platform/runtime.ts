// What every runtime can do, each in its own way.

interface DenoGlobal {
  permissions?: { querySync(request: { name: 'env'; variable: string }): { state: string } };
}

/** Undefined where the variable is not set, there is no environment, or reading it is not allowed. */
export function environmentVariable(name: string): string | undefined {
  try {
    // Deno would stop to ask the user for permission.
    const { permissions } = (globalThis as { Deno?: DenoGlobal }).Deno ?? {};
    if (permissions && permissions.querySync({ name: 'env', variable: name }).state !== 'granted') return undefined;
    return globalThis.process?.env[name];
  } catch {
    return undefined;
  }
}

/** `process.platform`, or `web`. */
export function operatingSystem(): string {
  return globalThis.process?.platform ?? 'web';
}

/** `process.arch`, or `unknown`. */
export function architecture(): string {
  return globalThis.process?.arch ?? 'unknown';
}

export function warnOnConsole(message: string, code: string): void {
  console.warn(`[${code}] ${message}`);
}

/** A clock in milliseconds, for measuring short spans. */
export function now(): number {
  return (globalThis.performance ?? Date).now();
}

/** `nextTurn` for where there is no `setImmediate`. */
export function nextTurnOnWeb(callback: () => void): void {
  if (typeof MessageChannel !== 'function') {
    setTimeout(callback);
    return;
  }
  // Browsers delay a nested setTimeout by 4 ms, and by a second in a background tab. They do not delay messages.
  const { port1, port2 } = new MessageChannel();
  (port1 as { onmessage?: () => void }).onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(0);
}

/** Use this in place of `instanceof Error`. Under Jest, the errors of `node:fs` belong to another realm, and fail that. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}
