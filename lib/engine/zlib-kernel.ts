import { type ZlibCrc32, zlibCrc32 } from '../platform/index.js';
import type { Descriptor, State } from './descriptor.js';
import { Kernel } from './kernel.js';

/** Below this many bytes, the `js` loop is done before zlib is. */
const ZLIB_FROM = 256;
/** zlib counts bytes in 32 bits. */
const LARGEST_PIECE = 2 ** 30;

/** Any reflected CRC with the polynomial of CRC-32, by `node:zlib`. */
class ZlibKernel extends Kernel {
  /** `flip` turns a value into zlib's, whose final XOR is all ones, and back. */
  constructor(
    descriptor: Descriptor,
    private readonly crc32: ZlibCrc32,
    private readonly flip: number,
  ) {
    super(descriptor, 'js-zlib');
  }

  override reach(): number {
    return 2 * ZLIB_FROM;
  }

  override agreesWithReference(): boolean {
    this.descriptor.prepare?.();
    return super.agreesWithReference();
  }

  update(state: State, bytes: Uint8Array, start: number, end: number): void {
    if (end - start < ZLIB_FROM) {
      if (end > start) this.descriptor.update(state, bytes, start, end);
      return;
    }
    let value = (state[0] ^ this.flip) >>> 0;
    for (let at = start; at < end; at += LARGEST_PIECE) {
      const length = Math.min(LARGEST_PIECE, end - at);
      const piece = length === bytes.length ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + at, length);
      value = this.crc32(piece, value);
    }
    state[0] = value ^ this.flip;
  }
}

export function zlibKernels(descriptor: Descriptor): Kernel[] {
  // Parameters beyond the eighth ask for an adapter, such as one that swaps bytes.
  if (descriptor.native?.family !== 'crc' || descriptor.native.parameters.length > 8) return [];
  const [width, refin, refout, poly, xorout] = descriptor.native.parameters.map(Number);
  const crc32 = width === 32 && refin && refout && poly === 0x04c11db7 ? zlibCrc32() : undefined;
  return crc32 ? [new ZlibKernel(descriptor, crc32, ~xorout)] : [];
}
