import type { StoreHooks } from '../plugin.js';

/** A persisted key of the library's own. It tells every page what must never leave this device. */
export const DEVICE_KEY = 'statekeep:device';

export interface DeviceNotes {
  /** The keys of the store's outboxes. */
  outboxes?: string[];
  /** Set while the worker has pages in its cache. A logout deletes it, on whichever page. */
  hasCachedPages?: true;
}

/**
 * The keys that no backup may hold or write, also on a page that has no outbox itself. If the
 * database has not answered within `patience` milliseconds, only this page's outboxes are known.
 */
export async function deviceKeysOf(hooks: StoreHooks, patience?: number): Promise<Set<string>> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => {
    if (patience) timer = setTimeout(() => resolve(undefined), patience);
  });
  const stored = await Promise.race([hooks.readStored(DEVICE_KEY).catch(() => undefined), late]);
  clearTimeout(timer);
  const { outboxes = [] } = (stored?.value ?? {}) as DeviceNotes;
  return new Set([DEVICE_KEY, ...outboxes, ...hooks.table('deviceKeys').keys()]);
}
