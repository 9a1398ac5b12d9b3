// The single files for a second script tag. They bring no store, and work on those of the first.
import './register.js';
import type { getStore } from '../../../src/api/registry.js';
import { StateError } from '../../../src/errors.js';
import { INTERNALS, pageWide } from '../../../src/interop.js';
import type { Path } from '../../../src/path/segments.js';
import type { UntypedStore } from '../../../src/store/types.js';
import { startSync, type SyncHandle, type SyncOptions } from '../../../src/sync/sync.js';

export { configureSync } from '../../../src/sync/sync.js';

function findStore(option: SyncOptions['store']): UntypedStore {
  if (option && typeof option !== 'string') {
    if (INTERNALS in Object(option)) return option as UntypedStore;
    throw new StateError('value', 'The store option takes a name, or a store from createStore().');
  }
  const name = option || 'default';
  const store =
    pageWide('stores', new Map<string, UntypedStore>()).get(name) ??
    pageWide<typeof getStore | undefined>('getStore', undefined)?.(name);
  if (store) return store;
  const remedy = 'Load statekeep.js or statekeep.global.js of the same release before this file.';
  throw new StateError('sync', `sync() has found no store. ${remedy}`);
}

/** Persists a key, and keeps it the same on all devices that sync it with the room at `url`. */
export function sync(key: Path, url: string | URL, options?: SyncOptions): SyncHandle {
  return startSync(findStore, key, url, options);
}
