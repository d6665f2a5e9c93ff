/**
 * The register is one small array in which kernels leave their values. The addon writes it directly, so no number is
 * boxed or converted in a native call. Only the engine uses it, and runs no caller's code between a kernel's writing
 * it and the reading back.
 *
 * @module
 */

import { isNode } from '../platform/index.js';
import { copyLimbs, LITTLE_ENDIAN, readValue, writeValue } from './state.js';

/** The widest value has 256 bits. */
export const REGISTER_LIMBS = 8;

// A SharedArrayBuffer cannot be detached, so the addon may keep its address. It reads two more limbs: see addon.ts.
const memory = /* @__PURE__ */ new ((isNode && globalThis.SharedArrayBuffer) || ArrayBuffer)(4 * (REGISTER_LIMBS + 2));

export const register = /* @__PURE__ */ new Int32Array(memory);
const words = /* @__PURE__ */ new BigUint64Array(memory);

/** Limbs 2i and 2i + 1 as one number. */
export function readWord(i: number): bigint {
  return LITTLE_ENDIAN ? words[i] : readValue(register.subarray(2 * i), 64);
}

/** A quicker `readValue(register, width)` for more than 32 bits. */
export function readRegister(width: number): bigint {
  let value = readWord(0);
  for (let i = 1; i * 64 < width; i++) value |= readWord(i) << BigInt(64 * i);
  return value;
}

export function writeRegister(value: bigint, width: number): void {
  for (let i = 0; i * 64 < width; i++) {
    const word = i === 0 ? value : value >> BigInt(64 * i);
    if (LITTLE_ENDIAN) words[i] = word;
    else writeValue(register.subarray(2 * i), word, 64);
  }
}

/** Runs work that needs the register in the middle of a call, such as a cross-check. */
export function preservingRegister<T>(work: () => T): T {
  const saved = register.slice();
  try {
    return work();
  } finally {
    copyLimbs(register, saved, REGISTER_LIMBS);
  }
}
