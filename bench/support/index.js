// What suites are written with.
export { output, peakMemory, ROOT, sumkit, timeCommands, Unavailable } from './commands.js';
export { compile } from './compile.js';
export { GiB, KiB, MiB, noiseChunks, temporaryFolder, writeChunks, writeNoise, writeSparse } from './inputs.js';
export { formatSize, patterned, spreadOf, timeFunctions, valueOfPatterned } from './internals.js';
export { importRelease, releasedCommand, releaseFolder } from './release.js';
export { beside, relative, versus } from './rows.js';
