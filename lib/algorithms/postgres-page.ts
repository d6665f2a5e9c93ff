/**
 * PostgreSQL's page sum: the XOR of its 32 lanes, before the block number is mixed in. It is not a named algorithm,
 * because the sum means something only inside a PostgreSQL page. native/postgres/page.h explains the method.
 *
 * @module
 */
import { POSTGRES_LANES, postgresPageSum } from '../reference/postgres.js';
import { isShorterThan, RowState, wordAt } from './byte-state.js';
import { createChecksum } from './checksum.js';
import type { Checksum } from './types.js';

const ROW = 128;
const LANES_LIMB = 2;

const mix = (t: number): number => Math.imul(t, 16777619) ^ (t >>> 17);

function addRows(state: Int32Array, bytes: Uint8Array, start: number, end: number, isFirst: boolean): void {
  // Bytes 8 and 9 of a page hold its checksum and count as zeros. XORing them in twice cancels them.
  if (isFirst) state[LANES_LIMB + 2] ^= wordAt(bytes, start + 8) & 0xffff;
  for (let row = start; row < end; row += ROW) {
    for (let i = 0; i < ROW / 4; i++) state[LANES_LIMB + i] = mix(state[LANES_LIMB + i] ^ wordAt(bytes, row + 4 * i));
  }
}

function createPostgresPage(): Checksum<number> {
  const rows = new RowState(ROW, addRows);
  const init = rows.initial(POSTGRES_LANES);
  const [lanes, scratch] = [new Int32Array(LANES_LIMB + ROW / 4), init.slice()];
  function finish(state: Int32Array, out: Int32Array): void {
    for (let i = 0; i < lanes.length; i++) lanes[i] = state[i];
    if (state[0] % ROW !== 0) addRows(lanes, rows.pending(state), 0, ROW, isShorterThan(state, ROW));
    let sum = 0;
    for (let i = LANES_LIMB; i < lanes.length; i++) sum ^= mix(mix(lanes[i]));
    out[0] = sum;
  }
  return createChecksum({
    id: 'POSTGRES-PAGE',
    definition: 'POSTGRES-PAGE',
    family: 'sum',
    model: { kind: 'hash' },
    width: 32,
    wordSize: 1,
    init,
    reference: postgresPageSum,
    update: (state, bytes, start, end) => rows.update(state, bytes, start, end),
    finish,
    sum(out, bytes, start, end) {
      scratch.set(init);
      rows.update(scratch, bytes, start, end);
      finish(scratch, out);
    },
    jsLimit: -1,
    native: { family: 'postgres-page', parameters: [] },
  });
}

/**
 * The sum of one page of little-endian words, with its bytes 8 and 9 read as zeros. Its `blocks(bytes, pageSize)` sums
 * many pages in one native call, several at a time.
 */
export const postgresPage: Checksum<number> = /* @__PURE__ */ createPostgresPage();
