import { type Data, isBytes, piecesOf, toView } from '../data.js';
import type { State } from '../engine/descriptor.js';
import type { Dispatcher } from '../engine/dispatcher.js';
import { isNode } from '../platform/index.js';
import type { PendingWord } from './pending-word.js';
import { saveState } from './saved-state.js';
import type { Encoding, Hasher, Value } from './types.js';
import { formatValue, toBigEndian } from './values.js';

/** Node.js has views that are too long for one array. */
function updateInPieces<H extends Hasher>(hasher: H, data: Data): H {
  for (const piece of piecesOf(toView(data), 1)) hasher.update(piece);
  return hasher;
}

/** Holds the state after the whole words of the first `length` bytes, and the unfinished word if there can be one. */
export class StreamingHasher implements Hasher {
  readonly #dispatcher: Dispatcher;
  readonly #state: State;
  readonly #pending: PendingWord | undefined;
  #length: number;

  constructor(dispatcher: Dispatcher, state: State, length: number, pending: PendingWord | undefined) {
    this.#dispatcher = dispatcher;
    this.#state = state.slice();
    this.#length = length;
    this.#pending = pending;
  }

  update(data: Data): this {
    if (!isBytes(data)) return isNode ? updateInPieces(this, data) : this.update(toView(data));
    const { length } = data;
    if (this.#pending) this.#pending.update(this.#state, this.#length, data, length);
    else this.#dispatcher.update(this.#state, data, 0, length);
    this.#length += length;
    return this;
  }

  value(): Value {
    return this.#dispatcher.value(this.#pending?.flushed(this.#state, this.#length) ?? this.#state);
  }

  digest(): Uint8Array;
  digest(as: Encoding): string;
  digest(as?: Encoding): Uint8Array | string {
    const { width } = this.#dispatcher.descriptor;
    const value = BigInt(this.value());
    return as === undefined ? toBigEndian(value, width) : formatValue(value, width, as);
  }

  clone(): Hasher {
    return new StreamingHasher(this.#dispatcher, this.#state, this.#length, this.#pending?.copy(this.#length));
  }

  reset(): this {
    this.#state.set(this.#dispatcher.descriptor.init);
    this.#length = 0;
    return this;
  }

  save(): string {
    return saveState(this.#dispatcher.descriptor, [this.#state, this.#length, this.#pending?.hex(this.#length) ?? '']);
  }
}
