import { internalsOf } from '../../src/interop.js';
import type { UntypedStore } from '../../src/store/types.js';
import type { Fields } from '../../src/tree/nodes.js';
import { count } from './summary.js';

/** One fact about a key. */
export type Badge = [text: string, tone?: 'good' | 'warning' | 'danger'];

/** Lists a store's keys without loading one, keeping one in memory or counting as a cache hit. */
export class KeyList {
  readonly #store: UntypedStore;
  /** The keys that were on disk when last asked. */
  #stored: string[] = [];
  #resident = new Set<string>();

  constructor(store: UntypedStore) {
    this.#store = store;
  }

  /** Asks the database for its keys. */
  async refresh(): Promise<void> {
    const { get, declarationOf } = internalsOf(this.#store);
    const keys = await this.#store.keys();
    this.#stored = keys.filter((key) => declarationOf(key) || get([key]) === undefined);
  }

  /** Each key with its value, which is `undefined` unless it is in memory. */
  values(): Fields {
    const { get, declarationOf, readiness } = internalsOf(this.#store);
    const { resident } = this.#store.stats();
    this.#resident = new Set(resident);
    // A loaded key that is not resident has been deleted since the database was asked.
    const unloaded = this.#stored.filter((key) => !declarationOf(key) || readiness(key) !== true);
    const keys = [...new Set([...resident, ...unloaded])].sort();
    return Object.fromEntries(keys.map((key) => [key, get([key])]));
  }

  badges(key: string): Badge[] {
    const internals = internalsOf(this.#store);
    const { loading, error, saved, durable } = internals.statusOf([key]);
    const resident = this.#resident.has(key);
    const badges: Badge[] = [];
    if (internals.isClaimed(key)) badges.push(['read-only']);
    else if (!internals.declarationOf(key))
      badges.push([resident ? 'memory only' : 'not declared']);
    else if (!durable) badges.push(['not durable', 'warning']);
    else badges.push(['persisted', 'good'], saved ? ['saved', 'good'] : ['unsaved', 'warning']);
    badges.push([resident ? 'resident' : 'on disk']);
    if (loading && resident) badges.push(['loading', 'warning']);
    if (error) badges.push([`${error.code} error`, 'danger']);
    badges.push([count(internals.subscribersOf(key), 'subscriber')]);
    return badges;
  }
}
