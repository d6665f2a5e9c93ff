import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const { exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const toWebBuild = Object.entries(exports)
  .filter(([, targets]) => targets.browser)
  .map(([subpath, { browser }]) => ({
    find: new RegExp(`^sumkit${subpath.slice(1)}$`),
    replacement: fileURLToPath(new URL(browser.import, import.meta.url)),
  }));

/** The web build takes other paths through the engine, and has renamed properties, so these tests run on it too. */
const ALSO_ON_THE_WEB_BUILD = [
  'test/core/{contract,sums,user-cases}.test.ts',
  'test/kernels/xxhash.test.ts',
  'test/net/library.test.ts',
  'test/analysis/{codes,identify}.test.ts',
];

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Tests run the package as it ships: Node.js loads dist/ itself, untransformed.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/announce-skips.ts',
    // By default one core is left idle, which would double the time on two cores.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { ...shared, name: 'node', include: ['test/**/*.test.ts'] } },
      {
        resolve: { alias: toWebBuild },
        test: { ...shared, name: 'web', include: ALSO_ON_THE_WEB_BUILD, env: { SUMKIT_SUITES: '' } },
      },
    ],
  },
});
