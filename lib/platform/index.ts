/**
 * All that differs between Node.js and the web. `#host` is node.ts or web.ts, as `imports` in package.json says.
 *
 * Nothing here assumes that a global of Node.js exists, so the build for Node.js also runs in a browser.
 *
 * @module
 */
export { coreCount, isNode, loadAddon, loadWasm, nextTurn, warn, zlibCrc32 } from '#host';
export { concatBytes, fromBase64, fromHex, toBase64, toHex } from './bytes.js';
export { architecture, environmentVariable, isError, now, operatingSystem } from './runtime.js';
export type { Loaded, ZlibCrc32 } from './types.js';
export { encodeUtf8, encodeUtf8Into } from './utf8.js';
