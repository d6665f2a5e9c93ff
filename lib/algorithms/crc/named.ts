import { assemble, createChecksum } from '../checksum.js';
import { ONE_LIMB } from '../shapes.js';
import type { Crc, Value } from '../types.js';
import { CATALOGUE } from './catalogue.js';
import { crcDescriptor } from './descriptor.js';
import { type CatalogueEntry, CRC_32, CRC_32C, CRC_64_NVME, CRC_64_XZ } from './exported.js';
import { crcJsKernel, reflectedNarrowKernel } from './js-kernel.js';

function crcOf<V extends Value>(entry: CatalogueEntry): Crc<V> {
  return createChecksum(crcDescriptor(entry, crcJsKernel(entry.model)));
}

/** This names its `js` kernel and its shape, so that a bundle omits the code for other CRCs. */
function reflectedNarrowCrcOf(entry: CatalogueEntry): Crc<number> {
  return assemble(crcDescriptor(entry, reflectedNarrowKernel(entry.model)), ONE_LIMB) as Crc<number>;
}

/** CRC-32/ISO-HDLC, the CRC of zlib, gzip, PNG, ZIP and Ethernet. */
export const crc32: Crc<number> = /* @__PURE__ */ reflectedNarrowCrcOf(CRC_32);
/** CRC-32/ISCSI, Castagnoli's CRC, as in iSCSI, SCTP, ext4, Btrfs and the cloud stores. */
export const crc32c: Crc<number> = /* @__PURE__ */ reflectedNarrowCrcOf(CRC_32C);
/** CRC-64/NVME, as in NVMe end-to-end protection and Amazon S3. */
export const crc64nvme: Crc<bigint> = /* @__PURE__ */ crcOf(CRC_64_NVME);
/** CRC-64/XZ, as in xz files and Go's ECMA table. */
export const crc64xz: Crc<bigint> = /* @__PURE__ */ crcOf(CRC_64_XZ);

function readEntry(line: string): CatalogueEntry {
  const exported = [CRC_32, CRC_32C, CRC_64_NVME, CRC_64_XZ].find((entry) => entry.id === line);
  if (exported) return exported;
  const [id, poly, init, reflection, xorout, ...aliases] = line.split(' ');
  const model = {
    width: Number.parseInt(id.slice('CRC-'.length), 10),
    poly: BigInt(`0x${poly}`),
    init: BigInt(`0x${init}`),
    refin: reflection[0] === 'i',
    refout: reflection[1] === 'o',
    xorout: BigInt(`0x${xorout}`),
  };
  return { id, aliases, model };
}

const catalogueLines = (): string[] => CATALOGUE.trim().split('\n');

export function catalogue(): CatalogueEntry[] {
  return catalogueLines().map(readEntry);
}

let created: Map<string, Crc> | undefined;

/** The one `Crc` with this id in the catalogue, made when it is first asked for. */
export function namedCrc<V extends Value = Value>(id: string): Crc<V> {
  created ??= new Map([crc32, crc32c, crc64nvme, crc64xz].map((crc) => [crc.id, crc]));
  if (!created.has(id)) {
    created.set(id, crcOf(readEntry(catalogueLines().find((line) => line.startsWith(`${id} `)) as string)));
  }
  return created.get(id) as Crc<V>;
}
