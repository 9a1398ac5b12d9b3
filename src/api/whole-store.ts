import { StateError } from '../errors.js';
import { matchesFamily } from '../path/family.js';
import type { Path } from '../path/segments.js';
import type { Core } from '../store/core.js';
import { endAll } from '../store/subscriptions.js';
import type { WriteResult } from '../store/types.js';

// The calls that concern the whole store.

/** Resolves when the writes that wait for a load have run, to the errors of the loads that failed. */
async function waitingWrites({ scheduler }: Core): Promise<StateError[]> {
  const turns = [...scheduler.awaited]
    .filter(([, isWritten]) => isWritten)
    .map(([key]) => new Promise<StateError | undefined>((end) => scheduler.takeTurn([key], end)));
  return (await Promise.all(turns)).filter((error) => !!error);
}

export async function flush(core: Core): Promise<void> {
  const [error] = core.scheduler.awaited.size ? await waitingWrites(core) : [];
  await core.storage.flush();
  if (error) throw error;
}

export async function close(core: Core): Promise<void> {
  const { memory, storage, scheduler } = core;
  core.closing.abort();
  endAll(memory.subscriptions);
  memory.changeObservers.clear();
  core.statuses.clear();
  if (scheduler.awaited.size || storage.isSaving) {
    // A write that cannot be saved rejects its own promise, so closing need not.
    await flush(core).catch(() => {});
  }
  storage.close();
}

export async function allKeys(core: Core): Promise<string[]> {
  await waitingWrites(core);
  const unloaded = await core.storage.unloadedKeys();
  return [...new Set([...Object.keys(core.memory.root), ...unloaded])];
}

/** Clears or resets every key of a family that the page knows, and deletes the others from disk. */
export function forEveryKey(
  core: Core,
  call: 'clear' | 'reset',
  operate: (path: Path) => Promise<unknown>,
  family?: string,
): Promise<WriteResult> {
  const { dispatcher, memory, storage, scheduler } = core;
  if (dispatcher.isBatching || core.closing.signal.aborted) {
    const reason = dispatcher.isBatching
      ? 'cannot be part of a batch. Name the keys'
      : 'needs an open store';
    return dispatcher.refuse(
      new StateError('path', `${call}() ${family ? 'of a family' : 'without a path'} ${reason}.`),
    );
  }
  const known = new Set([
    ...Object.keys(memory.root),
    ...scheduler.awaited.keys(),
    ...storage.keysInUse(),
    ...(call === 'reset' ? core.defaults.keys() : []),
  ]);
  const keys = [...known].filter(
    (key) => !scheduler.claims.has(key) && matchesFamily(family ?? '*', key),
  );
  const isReady = (key: string): boolean =>
    scheduler.readiness(key) === true && !scheduler.awaited.has(key);
  const waiting = keys.filter((key) => !isReady(key));
  const ready = keys.filter(isReady);

  core.emit('erase', family ?? '*');
  const done: unknown[] = [storage.eraseUnused(family ?? '*')];
  // Keys that are still loading go on their own, so that they do not hold up the others.
  core.notifier.pauseDuring(() => {
    done.push(dispatcher.batch(() => ready.forEach((key) => operate([key]))));
    for (const key of waiting) done.push(operate([key]));
  });
  return Promise.all(done).then(() => ({ key: family ?? '', data: undefined }));
}
