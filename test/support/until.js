// Runs in Node and in the browser alike.

const TIMEOUT = 20_000;

// Taken at import, so that waiting still works in a test that has replaced the clock.
const { setTimeout } = globalThis;

/** Resolves in a later task, by when every microtask has run. */
export function nextTask() {
  return new Promise((resolve) => setTimeout(resolve));
}

/** Waits until `condition`, which may be async, holds. On a time-out, `explain` gives the message. */
export async function until(condition, explain = () => `Never true: ${condition}`) {
  const deadline = performance.now() + TIMEOUT;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(explain());
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
