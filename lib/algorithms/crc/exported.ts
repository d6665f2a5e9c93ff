// The catalogue's entries for the exported CRCs. They are apart from it, so that a bundle with one of these omits the
// rest, and the import parses no text.
import type { CrcParameters } from '../../reference/crc.js';

/** A CRC with its names. */
export interface CatalogueEntry {
  readonly id: string;
  readonly aliases?: readonly string[];
  readonly model: CrcParameters<bigint>;
}

export const CRC_32_MODEL: CrcParameters<bigint> = {
  width: 32,
  poly: 0x04c11db7n,
  init: 0xffffffffn,
  refin: true,
  refout: true,
  xorout: 0xffffffffn,
};

const ONES_64 = 0xffffffffffffffffn;

export const CRC_32: CatalogueEntry = {
  id: 'CRC-32/ISO-HDLC',
  aliases: ['CRC-32', 'CRC-32/ADCCP', 'CRC-32/V-42', 'CRC-32/XZ', 'PKZIP'],
  model: CRC_32_MODEL,
};

export const CRC_32C: CatalogueEntry = {
  id: 'CRC-32/ISCSI',
  aliases: ['CRC-32/BASE91-C', 'CRC-32/CASTAGNOLI', 'CRC-32/INTERLAKEN', 'CRC-32C', 'CRC-32/NVME'],
  model: { width: 32, poly: 0x1edc6f41n, init: 0xffffffffn, refin: true, refout: true, xorout: 0xffffffffn },
};

export const CRC_64_NVME: CatalogueEntry = {
  id: 'CRC-64/NVME',
  model: { width: 64, poly: 0xad93d23594c93659n, init: ONES_64, refin: true, refout: true, xorout: ONES_64 },
};

export const CRC_64_XZ: CatalogueEntry = {
  id: 'CRC-64/XZ',
  aliases: ['CRC-64/GO-ECMA'],
  model: { width: 64, poly: 0x42f0e1eba9ea3693n, init: ONES_64, refin: true, refout: true, xorout: ONES_64 },
};
