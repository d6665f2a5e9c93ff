import { piecesOf, type View, viewOf } from '../data.js';
import { aborted, failure } from '../errors.js';
import { coreCount, isNode, nextTurn, now } from '../platform/index.js';
import type { State } from './descriptor.js';
import type { Dispatcher } from './dispatcher.js';
import type { Task } from './kernel.js';

/** How long all `async` calls together hold the event loop in one turn. */
const TURN_MILLISECONDS = 2;
/** The addon's pool has no more threads than this. */
export const MAX_THREADS = 64;

let waiting: Task[] = [];
let round: Task[] = [];
let turns = 0;

/**
 * Every call asks for a turn, and only the first answer counts. A flag that said "one is on its way" would stay set for
 * ever once a test's fake timers had swallowed that turn.
 */
function requestTurn(): void {
  const turnsBefore = turns;
  nextTurn(() => turns === turnsBefore && turn());
}

/** The tasks take turns, so that a small call never waits for the whole of a large one. */
function turn(): void {
  const deadline = now() + TURN_MILLISECONDS;
  for (let left = TURN_MILLISECONDS; left > 0; left = deadline - now()) {
    if (round.length === 0) [round, waiting] = [waiting.reverse(), []];
    const task = round.pop();
    if (!task) break;
    if (!task(left)) waiting.push(task);
  }
  turns++;
  if (round.length + waiting.length > 0) requestTurn();
}

let cores: number | undefined;

/** Memory bandwidth runs out long before the cores of a large server do. */
export function defaultThreads(): number {
  cores ??= coreCount();
  return Math.min(cores, 8);
}

/** A task for a view of any length, since Node.js has views that are too long for one array. */
function taskInPieces(dispatcher: Dispatcher, state: State, pieces: Uint8Array[], threads: number): Task {
  const tasks = pieces.map((piece) =>
    dispatcher.kernelFor(piece.length).task(state, piece, Math.min(threads, MAX_THREADS)),
  );
  return (milliseconds) => {
    if (tasks[0](milliseconds)) tasks.shift();
    return tasks.length === 0;
  };
}

/** The value of the bytes, computed without holding the event loop. */
export function sumInSlices(
  dispatcher: Dispatcher,
  view: View,
  threads: number | undefined,
  signal?: AbortSignal,
): Promise<number | bigint> {
  // A view that tracks a resizable buffer may grow. The value is that of the bytes present at the call.
  const fixed = viewOf(view.buffer, view.byteOffset, view.byteLength);
  const pieces = isNode ? piecesOf(fixed, dispatcher.descriptor.wordSize) : [];
  const last = isNode ? pieces[pieces.length - 1] : (fixed as Uint8Array);
  const { length } = last;
  const state = dispatcher.newState();
  const task = isNode
    ? taskInPieces(dispatcher, state, pieces, threads ?? defaultThreads())
    : dispatcher.kernelFor(length).task(state, last, 1);
  return new Promise((resolve, reject) => {
    waiting.push((milliseconds) => {
      try {
        if (signal?.aborted) throw aborted(signal);
        if (last.length !== length) throw failure('ERR_SUMKIT_DETACHED', 'data was transferred or shrunk in mid-call');
        if (!task(milliseconds)) return false;
        resolve(dispatcher.value(state));
      } catch (error) {
        reject(error);
      }
      return true;
    });
    requestTurn();
  });
}
