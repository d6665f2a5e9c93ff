import type { CrcParameters } from '../../reference/crc.js';
import { swappingWords } from '../adapters.js';
import { createChecksum } from '../checksum.js';
import { customId } from '../definition.js';
import type { Checksum, Value } from '../types.js';
import { crcDescriptor } from './descriptor.js';
import { crcJsKernel } from './js-kernel.js';

/** A CRC over words whose bytes are reversed. The catalogue's six parameters do not describe it, so it is no `Crc`. */
export function createWordCrc<V extends Value>(
  name: string | undefined,
  model: CrcParameters<bigint>,
  swapBytes: number,
): Checksum<V> {
  const plain = crcDescriptor({ id: '', model }, crcJsKernel(model));
  const definition = `${plain.definition},swapBytes=${swapBytes}`;
  return createChecksum({
    ...plain,
    ...swappingWords(plain, swapBytes),
    id: customId(name, definition),
    definition,
    family: 'word-crc',
    model: { kind: 'word-crc', swapBytes, ...model },
    wordSize: swapBytes,
    combineValues: undefined,
    addMembers: undefined,
  });
}

/** The CRC unit of STM32 microcontrollers: CRC-32/MPEG-2 over little-endian 32-bit words. */
export function stm32Crc(): Checksum {
  const model = { width: 32, poly: 0x04c11db7n, init: 0xffffffffn, refin: false, refout: false, xorout: 0n };
  return createWordCrc('CRC-32/STM32', model, 4);
}
