import { encodeUtf8Into, isNode } from '../platform/index.js';
import type { Dispatcher } from './dispatcher.js';
import { register } from './register.js';

/** Up to this length, copying ASCII in JavaScript is quicker than a TextEncoder. */
const COPY_LIMIT = 40;
const PIECE_SIZE = 65536;

const ascii = /* @__PURE__ */ new Uint8Array(COPY_LIMIT);
let encoded: Uint8Array | undefined;

/** Returns whether all of the string is ASCII. */
function copyAscii(text: string): boolean {
  let seen = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    ascii[i] = code;
    seen |= code;
  }
  return seen < 0x80;
}

/**
 * Takes a string's UTF-8 bytes in constant memory, as a whole message or after the value in the register. It leaves
 * the new value there.
 */
export function sumText(dispatcher: Dispatcher, text: string, isWhole: boolean): void {
  if (isNode && dispatcher.textKernel(text.length)?.takeText?.(text, isWhole)) return;
  const { length } = text;
  if (length > COPY_LIMIT || !copyAscii(text)) sumInPieces(dispatcher, text, isWhole);
  else if (isWhole) dispatcher.kernelFor(length).sum(ascii, 0, length);
  else dispatcher.update(register, ascii, 0, length);
}

function sumInPieces(dispatcher: Dispatcher, text: string, isWhole: boolean): void {
  encoded ??= new Uint8Array(PIECE_SIZE);
  const { wordSize } = dispatcher.descriptor;
  const state = isWhole ? dispatcher.newState() : register;
  // The bytes of an unfinished word are carried over to the next piece.
  let held = 0;
  for (let read = 0; read < text.length; ) {
    const progress = encodeUtf8Into(text.slice(read), encoded.subarray(held));
    read += progress.read;
    const filled = held + progress.written;
    held = read < text.length ? filled % wordSize : 0;
    dispatcher.update(state, encoded, 0, filled - held);
    encoded.copyWithin(0, filled - held, filled);
  }
  dispatcher.finish(state);
}
