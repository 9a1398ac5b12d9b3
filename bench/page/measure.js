export function assert(condition, complaint) {
  if (!condition) throw new Error(`Wrong result: ${complaint}`);
}

/** Lets painting end and collects garbage, so that neither falls into the next measurement. */
export async function rest() {
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  globalThis.gc();
}

/** Gives the milliseconds that `work` takes. With `--profile`, this is the part profiled. */
export async function time(work) {
  if (globalThis.profiling) console.profile();
  const start = performance.now();
  await work();
  const elapsed = performance.now() - start;
  if (globalThis.profiling) console.profileEnd();
  return elapsed;
}

/** Waits out work queued as microtasks, without giving the browser a turn to paint. */
export async function microtasks() {
  for (let turn = 0; turn < 30; turn++) await undefined;
}

/** The megabytes of JavaScript heap that are still reachable. */
export async function heap() {
  await rest();
  await rest();
  return performance.memory.usedJSHeapSize / 1e6;
}

/** The milliseconds of CPU time that the page spends during `work`: in all, and in script alone. */
export async function busyTime(work) {
  const before = await globalThis.readBusyTime();
  await time(work);
  const after = await globalThis.readBusyTime();
  return { total: after.total - before.total, script: after.script - before.script };
}
