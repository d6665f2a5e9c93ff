/**
 * What `sumkit bench` shares with the repository's bench/ folder. It is no part of the public API.
 *
 * @module
 */
export { lineChart } from '../chart/index.js';
export { timeFunctions } from './functions.js';
export { patterned, valueOfPatterned } from './input.js';
export { describeMachine, machineRows } from './machine.js';
export { spreadOf, takeTurns } from './turns.js';
export { formatFigure, formatSize, formatSpread, relativeSpread } from './units.js';
