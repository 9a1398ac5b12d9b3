import { StateError } from '../errors.js';
import { INTERNALS, internalsOf, pageWide } from '../interop.js';
import type { Declarations } from '../persistence/declarations.js';
import { createOptions } from '../persistence/options/index.js';
import { Persistence } from '../persistence/persistence.js';
import { Core } from '../store/core.js';
import { newStore } from './create-store.js';
import { createSyncHooks } from './sync-hooks.js';
import type { Store } from './typed.js';
import type { AnyStore, StoreOptions, UntypedStore } from '../store/types.js';

function persistedStore(
  options: StoreOptions,
  onStorage?: (storage: Persistence) => void,
): UntypedStore {
  const core = new Core((core) => new Persistence(options.name, core, createOptions));
  onStorage?.(core.storage);
  const store = newStore(core, options);
  internalsOf(store).forSync = (release) => createSyncHooks(core, release);
  return store;
}

/**
 * Makes a store that nothing else on the page can look up. Only a named one can persist keys, and it
 * shares them with others of that name as it would with other tabs.
 */
export function createStore<State = unknown>(options?: StoreOptions<NoInfer<State>>): Store<State> {
  if (options && 'storage' in options) {
    console.warn('This createStore() ignores "storage". Import it from statekeep/core.');
  }
  return persistedStore((options ?? {}) as StoreOptions) as Store<State>;
}

/** What the latest page-wide store of each name has persisted. */
const declared = new Map<string, Declarations>();

/** Every call of a plain function comes through `getStore`, so the table is looked up only once. */
let pageStores: Map<string, UntypedStore> | undefined;

/** The page-wide store of that name. It is made on first use, and again after it was closed. */
export function getStore<State = unknown>(name = 'default'): Store<State> {
  const stores = (pageStores ??= pageWide('stores', new Map<string, UntypedStore>()));
  let store = stores.get(name);
  if (!store) {
    // The single file for sync holds no store of its own, and finds this function by that name.
    pageWide('getStore', getStore);
    store = persistedStore({ name }, (storage) => {
      storage.declaredBeforeClose = declared.get(name);
      declared.set(name, storage.declarations);
    });
    stores.set(name, store);
    internalsOf(store).closed.addEventListener('abort', () => stores.delete(name));
  }
  return store as Store<State>;
}

/** What a `store` option means: that store, the page-wide one of that name, or the default. */
export function resolveStore(option?: AnyStore | string | null): UntypedStore {
  if (typeof option === 'string' || !option) return getStore(option || undefined);
  if (INTERNALS in Object(option)) return option as UntypedStore;
  throw new StateError('value', 'The store option takes a name, or a store from createStore().');
}
