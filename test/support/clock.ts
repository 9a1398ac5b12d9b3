import { patchMethod } from './database.js';
import { nextTask } from './until.js';

/** Until the test ends, timers from `setTimeout` fire only when the test advances this clock. */
export function controlledClock() {
  const timers = new Map();
  let now = 0;
  // Negative, so that these ids never meet those of real timers.
  let lastId = 0;
  patchMethod(globalThis, 'setTimeout', (_, callback, delay = 0) => {
    timers.set(--lastId, { due: now + delay, callback });
    return lastId;
  });
  patchMethod(globalThis, 'clearTimeout', (original, id) => timers.delete(id) || original());

  return {
    /** Fires the timers that fall due in order, and lets promises settle before and after each. */
    async advance(milliseconds) {
      const end = now + milliseconds;
      for (;;) {
        await nextTask();
        const [[id, timer] = []] = [...timers].sort(([, a], [, b]) => a.due - b.due);
        if (!timer || timer.due > end) break;
        timers.delete(id);
        now = timer.due;
        timer.callback();
      }
      now = end;
    },
  };
}
