import { newStore } from './api/create-store.js';
import { CustomStorage, type StateStorage } from './api/custom-storage.js';
import type { Store } from './api/typed.js';
import { StateError } from './errors.js';
import { Core } from './store/core.js';
import type { StoreOptions } from './store/types.js';

export type { StateStorage, Store };
export { StateError };

export interface CoreStoreOptions<State = unknown> extends Pick<StoreOptions<State>, 'initial'> {
  /** Keeps every key of the store. Without it, the store is in memory only. */
  storage?: StateStorage;
}

const METHODS = ['load', 'save', 'keys'] as const;

/** Makes a store with no IndexedDB. */
export function createStore<State = unknown>(
  options?: CoreStoreOptions<NoInfer<State>>,
): Store<State> {
  const { storage, initial, name } = (options ?? {}) as CoreStoreOptions & StoreOptions;
  if (name)
    throw new StateError('value', "This store has no name. Set an element's store property to it.");
  const missing = storage && METHODS.find((method) => typeof storage[method] !== 'function');
  if (missing) {
    throw new StateError('value', `The storage has no ${missing}(). It needs load, save and keys.`);
  }
  const core = new Core((core) => new CustomStorage(core, storage));
  return newStore(core, { initial }) as Store<State>;
}
