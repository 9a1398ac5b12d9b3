import { StateError } from '../../src/errors.js';
import { trackPending } from './pending.js';

/** Work for the next render. */
export interface Task {
  /** Lower ranks run first, so a block renders before the bindings inside, which it may remove. */
  readonly rank: number;
  queued: boolean;
  run(): void;
  /** Called instead of `run` once rendering is found not to end. */
  fail?(error: StateError): void;
}

/** The ranks. Those of scopes lie between `CONTENT` and `LATE`, growing as the scopes nest. */
export const Rank = { STORE: 0, ELEMENT: 1, CONTENT: 2, LATE: 1e6, LAST: 2e6 } as const;

/** A round is a return to a lower rank. A recursive template needs a few for each level of its data. */
const MAX_ROUNDS = 2000;

const LOOP = 'Each render changes the state again. Write state in handlers, not while rendering.';

const queues = new Map<number, Task[]>();
let rendering: Promise<void> | undefined;

let isRunning = false;

/** Whether the caller is part of a render. */
export function isRendering(): boolean {
  return isRunning;
}

function render(): void {
  isRunning = true;
  for (let rounds = 0, previous = -1; queues.size;) {
    const rank = Math.min(...queues.keys());
    const tasks = queues.get(rank)!;
    queues.delete(rank);
    if (rank <= previous) rounds++;
    previous = rank;
    for (const task of tasks) {
      task.queued = false;
      try {
        if (rounds < MAX_ROUNDS || !task.fail) task.run();
        else task.fail(new StateError('loop', LOOP));
      } catch (error) {
        reportError(error);
      }
    }
  }
  isRunning = false;
  rendering = undefined;
}

/** Runs `task` in the next microtask, once however often it is asked for. */
export function schedule(task: Task): void {
  if (task.queued) return;
  task.queued = true;
  const { rank } = task;
  const tasks = queues.get(rank);
  if (tasks) tasks.push(task);
  else queues.set(rank, [task]);
  if (!rendering) trackPending((rendering = Promise.resolve().then(render)));
}

/** Runs `run` when the present render has put all its nodes into the page. */
export function afterRender(run: () => void): void {
  schedule({ rank: Rank.LATE, queued: false, run });
}

/** Resolves when what is scheduled has run. */
export async function rendered(): Promise<void> {
  await rendering;
}
