import {
  formatPath,
  hooksOf,
  parsePath,
  resolveStore,
  StateError,
  toStateError,
  type Segments,
  type StoreOption,
  type Unsubscribe,
} from '../plugin.js';
import { MAX_ROUNDS, Dependencies, type Get } from './dependencies.js';

/** How many runs of effects led, one from the other, to the one that is under way; 0 for none. */
let round = 0;

/**
 * Calls `run` at once, and again a microtask after any value that it read changes. If it
 * returns a function, that is called before the next run and at the end. Gives the function that
 * stops it.
 */
export function effect(run: (get: Get) => unknown, options: StoreOption = {}): Unsubscribe {
  const store = resolveStore(options.store);
  const hooks = hooksOf(store);
  let cleanup: unknown;
  let running = false;
  let waiting = false;
  let stopped = false;

  const attempt = (task: () => void): void => {
    try {
      task();
    } catch (cause) {
      hooks.report(toStateError(cause, 'expression', 'An effect threw'));
    }
  };

  const cleanUp = (): void => {
    const task = cleanup;
    cleanup = undefined;
    if (typeof task === 'function') attempt(task as () => void);
  };

  const stop = (): void => {
    stopped = true;
    // An effect that stops itself is finished off when its run returns.
    if (running) return;
    hooks.closed.removeEventListener('abort', stop);
    sources.release();
    cleanUp();
  };

  const get: Get = (path) =>
    (running ? sources.read(parsePath(path), hooks.get) : store.peek(path)) as never;

  const execute = (ownRound: number): void => {
    const outerRound = round;
    round = ownRound;
    cleanUp();
    running = true;
    if (!stopped) attempt(() => (cleanup = sources.track(() => run(get))));
    running = false;
    round = outerRound;
    if (stopped) stop();
  };

  const schedule = (path: Segments): void => {
    if (waiting) return;
    waiting = true;
    const next = round + 1;
    queueMicrotask(() => {
      waiting = false;
      if (!sources.changed(hooks.get)) return;
      if (next <= MAX_ROUNDS) return execute(next);
      const text = formatPath(path);
      const message = `Effects keep changing "${text}", which they read. Write only what differs, or use derive().`;
      hooks.report(new StateError('loop', message, { path: text }));
    });
  };

  const sources = new Dependencies((path) => hooks.observe(path, () => schedule(path)));
  hooks.closed.addEventListener('abort', stop);
  execute(round + 1);
  return stop;
}
