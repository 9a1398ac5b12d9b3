import { internalsOf } from '../../src/interop.js';
import type { Unsubscribe, UntypedStore } from '../../src/store/types.js';

/*
 * A Suspense boundary may hydrate long after the rest of the page, which has changed the store by
 * then. It must still render what the server did, so the first hydration's values are kept.
 */

/** The values of a store's memory-only keys at one moment. */
export type ServerValues = Map<string, unknown>;

/** The snapshots that the hooks of the present render share. */
const fresh = new WeakMap<UntypedStore, ServerValues>();
/** The snapshot of a hydration that has committed, while any hook on the store is mounted. */
const kept = new WeakMap<UntypedStore, { snapshot: ServerValues; users: number }>();

export function keptSnapshot(store: UntypedStore): ServerValues | undefined {
  return kept.get(store)?.snapshot;
}

/** The store as it is in this render. A server never hydrates, and takes none. */
export function takeSnapshot(store: UntypedStore): ServerValues | undefined {
  if (typeof document === 'undefined') return undefined;
  if (!fresh.has(store)) {
    const { get, declarationOf } = internalsOf(store);
    const keys = store.stats().resident.filter((key) => !declarationOf(key));
    fresh.set(store, new Map(keys.map((key) => [key, get([key])])));
    queueMicrotask(() => fresh.delete(store));
  }
  return fresh.get(store);
}

/**
 * Call when a hook on `key` mounts, with the snapshot that it hydrated with, if any. A key that had
 * no value and no hook stays out of the snapshot: a script may yet fill it for a later root.
 */
export function keepSnapshot(store: UntypedStore, key: string, own?: ServerValues): Unsubscribe {
  const entry = kept.get(store) ?? (own && { snapshot: own, users: 0 });
  if (!entry) return () => {};
  kept.set(store, entry);
  entry.users++;
  const { get, declarationOf } = internalsOf(store);
  if (!entry.snapshot.has(key) && !declarationOf(key)) {
    entry.snapshot.set(key, own ? own.get(key) : get([key]));
  }
  return () => void (--entry.users || kept.delete(store));
}
