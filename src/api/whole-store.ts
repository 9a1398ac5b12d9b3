import { StateError } from '../errors.js';
import type { Path } from '../path/segments.js';
import type { Core } from '../store/core.js';
import { endAll } from '../store/subscriptions.js';
import type { WriteResult } from '../store/types.js';

// The calls that concern the whole store.

/** Resolves when the jobs that are waiting now have run, or have been rejected. */
function waitingJobs({ scheduler }: Core): Promise<PromiseSettledResult<void>[]> {
  const keys = [...scheduler.awaited].filter(([, writes]) => writes);
  return Promise.allSettled(
    keys.map(
      ([key]) =>
        new Promise<void>((resolve, reject) => scheduler.takeTurn([key], { resolve, reject })),
    ),
  );
}

export async function flush(core: Core): Promise<void> {
  const results = core.scheduler.awaited.size ? await waitingJobs(core) : [];
  await core.persistence.flush();
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

export async function close(core: Core): Promise<void> {
  const { memory, persistence, scheduler } = core;
  core.closing.abort();
  endAll(memory.branches);
  memory.changeObservers.clear();
  core.statuses.clear();
  if (scheduler.awaited.size || persistence.isSaving) {
    // What cannot be saved is told to its writer.
    await flush(core).catch(() => {});
  }
  persistence.close();
}

export async function allKeys(core: Core): Promise<string[]> {
  await waitingJobs(core);
  const stored = (await core.persistence.disk?.storedKeys(core.persistence.declarations)) ?? [];
  // For a key in memory, memory is the newer of the two.
  const unloaded = stored.filter(
    (key) => core.persistence.cache.entries.get(key)?.state !== 'ready',
  );
  return [...new Set([...Object.keys(core.memory.root), ...unloaded])];
}

/** Clears or resets every key that the page knows, and deletes all others from disk. */
export function forEveryKey(
  core: Core,
  call: 'clear' | 'reset',
  operate: (path: Path) => Promise<unknown>,
): Promise<WriteResult> {
  const { calls, memory, persistence, scheduler } = core;
  if (calls.isBatching || core.closing.signal.aborted) {
    const reason = calls.isBatching
      ? 'cannot be part of a batch. Name the keys'
      : 'needs an open store';
    return calls.refuse(new StateError('path', `${call}() without a path ${reason}.`));
  }
  const known = new Set([
    ...Object.keys(memory.root),
    ...scheduler.awaited.keys(),
    ...persistence.cache.entries.keys(),
    ...(call === 'reset' ? core.defaults.keys() : []),
  ]);
  const keys = [...known].filter((key) => !scheduler.claims.has(key));
  const isReady = (key: string): boolean =>
    scheduler.readiness(key) === true && !scheduler.awaited.has(key);
  const waiting = keys.filter((key) => !isReady(key));
  const ready = keys.filter(isReady);

  const done: unknown[] = [persistence.disk?.eraseUnused()];
  // Keys that are still loading go on their own, so that they do not hold up the others.
  core.notifier.hold(() => {
    done.push(calls.batch(() => ready.forEach((key) => operate([key]))));
    for (const key of waiting) done.push(operate([key]));
  });
  return Promise.all(done).then(() => ({ key: '', data: undefined }));
}
