import type { NarrowUpdate, State, Update } from './descriptor.js';

export const LITTLE_ENDIAN = /* @__PURE__ */ new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** The limbs that hold a value: one up to 32 bits, and two for each 64 above. */
export function limbCount(width: number): number {
  return width <= 32 ? 1 : 2 * Math.ceil(width / 64);
}

/** The value in a state's first limbs. */
export function readValue(state: State, width: number): bigint {
  let value = 0n;
  for (let i = limbCount(width) - 1; i >= 0; i--) value = (value << 32n) | BigInt(state[i] >>> 0);
  return value;
}

/** Fills a state's first limbs with a value. */
export function writeValue(state: State, value: bigint, width: number): State {
  for (let i = 0; i < limbCount(width); i++) state[i] = Number(BigInt.asIntN(32, value >> BigInt(32 * i)));
  return state;
}

/** A value as a new state. */
export function toState(value: bigint, width: number): State {
  const state = new Int32Array(limbCount(width));
  return value === 0n ? state : writeValue(state, value, width);
}

/** For a few limbs, a loop is quicker than `set`. */
export function copyLimbs(to: State, from: State, count: number): void {
  to[0] = from[0];
  for (let i = 1; i < count; i++) to[i] = from[i];
}

/** An `update` from a function that passes the value. */
export function updateBy(narrowUpdate: NarrowUpdate): Update {
  return (state, bytes, start, end) => {
    state[0] = narrowUpdate(state[0], bytes, start, end);
  };
}

/** An `update` that is made at its first call. The import then compiles no code for algorithms that are never used. */
export function deferred(create: () => Update): Update {
  let update: Update | undefined;
  return (state, bytes, start, end) => {
    update ??= create();
    update(state, bytes, start, end);
  };
}
