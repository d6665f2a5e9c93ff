import { toState } from '../../engine/state.js';
import { isNode } from '../../platform/index.js';
import { type CrcParameters, crc } from '../../reference/crc.js';
import { addGetter, type ChecksumDescriptor, createChecksum } from '../checksum.js';
import { writeDefinition } from '../definition.js';
import type { Crc, Value } from '../types.js';
import { toValue } from '../values.js';
import { combineByTables } from './combine.js';
import type { CatalogueEntry } from './exported.js';
import { crcJsKernel, type JsLoops } from './js-kernel.js';
import { oriented, PolynomialRing } from './polynomial.js';
import { loses } from './tuning.js';

export function crcDefinition({ width, poly, init, refin, refout, xorout }: CrcParameters<bigint>): string {
  return writeDefinition('CRC', { width, poly, init, refin, refout, xorout });
}

export function crcDescriptor({ id, aliases, model }: CatalogueEntry, jsKernel: JsLoops): ChecksumDescriptor {
  const { width, poly, init, refin, refout, xorout } = model;
  const ring = new PolynomialRing(width, poly);
  const empty = oriented(init, model) ^ xorout;
  const parameters = Object.freeze({
    ...model,
    poly: toValue(poly, width),
    init: toValue(init, width),
    xorout: toValue(xorout, width),
  });
  return {
    id,
    aliases,
    definition: crcDefinition(model),
    family: 'crc',
    model: { kind: 'crc', ...model },
    width,
    wordSize: 1,
    init: toState(empty, width),
    reference: (message) => crc(model, message),
    // The register is linear in its starting value, which n more bytes multiply by x^8n.
    combine: (first, second, length) =>
      oriented(ring.shift(oriented(first ^ empty, model), 8n * length), model) ^ second,
    // The tables would add a twentieth to a bundle for the web.
    ...(isNode && width <= 64 && { combineValues: combineByTables(model, ring, empty) }),
    ...jsKernel,
    native: {
      family: width <= 64 ? 'crc' : 'crc-wide',
      parameters: [width, refin, refout, poly, xorout, poly >> 64n, xorout >> 64n],
      ...(isNode && {
        loses: (kernel, features) => loses(kernel, model, features),
        // These search for a sparse multiple of the polynomial.
        isSlowToPrepare: (kernel) => kernel.endsWith('-xor') && width > 16,
      }),
    },
    addMembers(checksum) {
      Object.assign(checksum, { parameters });
      addGetter(checksum, 'residue', () =>
        toValue(oriented(ring.shift(oriented(xorout, model), BigInt(width)), model), width),
      );
    },
  };
}

export function createCrc<V extends Value>(id: string, model: CrcParameters<bigint>): Crc<V> {
  return createChecksum(crcDescriptor({ id, model }, crcJsKernel(model)));
}
