import type { Kernel } from './kernel.js';

/** Shorter inputs keep the default kernel, and do not count towards tuning. Most of their time goes to the call. */
export const MEDIUM_FROM = 1024;
export const LARGE_FROM = 32 * 1024;

/** An algorithm's kernels for the three classes of length. Each is set once its choice is final. */
export interface Settled {
  small?: Kernel;
  medium?: Kernel;
  large?: Kernel;
}
