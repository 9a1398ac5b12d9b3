import { formatPath, hooksOf, type Segments, type Store } from '../../plugin.js';
import { hashOf } from './hash.js';

const SOURCE = 'staleness';

/** Keeps `status(path).stale`: whether the value is from another address, or the last fetch failed. */
export class Staleness {
  readonly #store: Store;
  readonly #path: Segments;
  readonly #text: string;
  /** The hash of the address that is wanted. A function and a post have none. */
  readonly #wanted: string | undefined;
  /** Where the value's address is noted for later pages, if the key is persisted. */
  readonly #slot: string | undefined;

  constructor(store: Store, path: Segments, address: string | undefined) {
    this.#store = store;
    this.#path = path;
    this.#text = formatPath(path);
    this.#wanted = address && hashOf(address);
    const isPersisted = hooksOf(store).persistedAs(path[0]);
    this.#slot = isPersisted && `statekeep:${store.name}:source:${hashOf(this.#text)}`;
  }

  /** A load has begun. */
  started(): void {
    const hooks = hooksOf(this.#store);
    const known =
      this.#inStorage((storage, slot) => storage.getItem(slot)) ??
      hooks.table('sources').get(this.#text);
    const isOther = !!known && !!this.#wanted && known !== this.#wanted;
    this.#show(isOther || hooks.table('failedSources').has(this.#text));
  }

  /** The path holds the answer, or the answer had no content. */
  succeeded(isStored: boolean): void {
    const hooks = hooksOf(this.#store);
    const wanted = this.#wanted;
    hooks.table('failedSources').delete(this.#text);
    if (isStored && wanted) {
      hooks.table('sources').set(this.#text, wanted);
      this.#inStorage((storage, slot) => storage.setItem(slot, wanted));
    }
    this.started();
  }

  failed(): void {
    hooksOf(this.#store).table('failedSources').set(this.#text, true);
    this.#show(true);
  }

  #show(stale: boolean): void {
    hooksOf(this.#store).setProgress(
      this.#path,
      { loading: false, error: undefined, stale },
      SOURCE,
    );
  }

  #inStorage<T>(work: (storage: Storage, slot: string) => T): T | undefined {
    try {
      const isForTab = hooksOf(this.#store).persistedAs(this.#path[0])?.scope;
      return this.#slot ? work(isForTab ? sessionStorage : localStorage, this.#slot) : undefined;
    } catch {
      // Web storage may be absent, forbidden or full. Then only this page knows the address.
      return undefined;
    }
  }
}
