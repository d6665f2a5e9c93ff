import type { State } from '../engine/descriptor.js';
import type { Dispatcher } from '../engine/dispatcher.js';
import { fromHex, toHex } from '../platform/index.js';

/** Holds a hasher's bytes after its last whole word. Each method takes the `length` of the message so far. */
export class PendingWord {
  readonly #dispatcher: Dispatcher;
  readonly #word: Uint8Array;

  constructor(dispatcher: Dispatcher, hex: string) {
    this.#dispatcher = dispatcher;
    this.#word = new Uint8Array(dispatcher.descriptor.wordSize);
    if (hex) this.#word.set(fromHex(hex));
  }

  /** Adds the words that the first `count` of the bytes complete to the state, and keeps the rest. */
  update(state: State, length: number, bytes: Uint8Array, count: number): void {
    const word = this.#word;
    let held = length % word.length;
    let start = 0;
    if (held > 0) {
      while (held < word.length && start < count) word[held++] = bytes[start++];
      if (held < word.length) return;
      this.#dispatcher.update(state, word, 0, held);
    }
    const end = count - ((count - start) % word.length);
    if (end > start) this.#dispatcher.update(state, bytes, start, end);
    for (let i = end; i < count; i++) word[i - end] = bytes[i];
  }

  /** The state with the pending bytes added. The given one is left as it was. */
  flushed(state: State, length: number): State {
    const held = length % this.#word.length;
    if (held === 0) return state;
    const copy = state.slice();
    this.#dispatcher.update(copy, this.#word, 0, held);
    return copy;
  }

  copy(length: number): PendingWord {
    return new PendingWord(this.#dispatcher, this.hex(length));
  }

  hex(length: number): string {
    return toHex(this.#word.subarray(0, length % this.#word.length));
  }
}
