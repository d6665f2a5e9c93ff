import { equal } from 'node:assert/strict';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  output,
  ROOT,
  releasedCommand,
  releaseFolder,
  spreadOf,
  sumkit,
  temporaryFolder,
  timeCommands,
} from '../support/index.js';

export const title = 'Start-up';
export const description =
  'The time that an import adds to a process that runs an empty module, and the whole time of the command. A first checksum includes the cross-check of its kernel.';

/** What is imported, the call, and its value by the catalogue, by zlib, or by the NVMe specification. */
const IMPORTS = {
  'import alone': ['crc32', 'crc32.width', 32],
  'import and the first CRC-32C of 9 B': ['crc32c', "crc32c('123456789')", 0xe3069283],
  'import and the first CRC-32 of 64 KiB': ['crc32', 'crc32(new Uint8Array(65536))', 0xd7978eeb],
  'import and the first Adler-32 of 64 KiB': ['adler32', 'adler32(new Uint8Array(65536))', 0x000f0001],
  'import and the first CRC-64/NVME of 4 KiB': ['crc64nvme', 'crc64nvme(new Uint8Array(4096))', 0x6482d367eb22b64en],
};

const RACES = 150;

/** The options of the command, and what it prints for "123456789". */
const TINY_RUNS = { sumkit: [[], 'e3069283'], 'sumkit -a crc32': [['-a', 'crc32'], 'cbf43926'] };

async function* commandRows(folder, wanted) {
  const file = join(folder, 'nine');
  writeFileSync(file, '123456789');
  for (const [name, [options, value]] of Object.entries(TINY_RUNS)) {
    const work = `${name}, a tiny file`;
    if (!wanted(work)) continue;
    const commands = {
      node: [process.execPath, '-e', '0'],
      ours: sumkit(...options, file),
      release: releasedCommand(...options, file),
    };
    for (const command of [commands.ours, commands.release]) equal(output(command).trim().split(' = ')[1], value);
    const { node, ours, release } = await timeCommands(commands, { rounds: 41 });
    const unit = 'times as long as node -e 0';
    yield { work, ours: ours.median / node.median, unit, atMost: 1.8, release: release.median / ours.median };
  }
}

/** Makes a project in which `sumkit` is the package at `root`. It returns a function that gives the command for a module. */
function projectWith(root) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules', 'sumkit'));
  let modules = 0;
  return (source) => {
    const path = join(folder, `${modules++}.mjs`);
    writeFileSync(path, source);
    return [process.execPath, path];
  };
}

async function* importRows(wanted) {
  for (const [work, [name, call, expected]] of Object.entries(IMPORTS)) {
    if (!wanted(work)) continue;
    const [own, released] = [ROOT, releaseFolder()].map(projectWith);
    const imports = `import { ${name} } from 'sumkit';`;
    for (const moduleOf of [own, released]) {
      equal(output(moduleOf(`${imports} console.log(String(${call}));`)), `${expected}\n`);
    }
    const commands = { empty: own(''), ours: own(`${imports} ${call};`), release: released(`${imports} ${call};`) };
    // The machine's speed drifts by more than the differences, so each is taken between neighbouring runs.
    const races = [];
    for (let i = 0; i < RACES; i++) races.push(await timeCommands(commands, { rounds: 2 }));
    const gap = (a, b) => spreadOf(races.map((race) => race[a].median - race[b].median)).median;
    const added = gap('ours', 'empty');
    yield { work, ours: added * 1e3, unit: 'ms', atMost: 15, release: 1 + gap('release', 'ours') / added };
  }
}

export async function* measure({ wanted }) {
  yield* importRows(wanted);
  yield* commandRows(temporaryFolder(), wanted);
}
