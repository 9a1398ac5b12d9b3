import type { Cache } from '../cache.js';
import type { PersistedKey } from '../key-state.js';
import { CopySlots } from './slots.js';

/**
 * Shows a copy of each instant key while the key loads, and keeps that copy current. A copy never
 * enters memory, so no operation, subscriber or commit can take a stale one for the truth.
 */
export class InstantKeys {
  readonly slots: CopySlots;
  /** The copies that views are shown in place of memory, by key. */
  readonly shown = new Map<string, unknown>();
  readonly #cache: Cache;
  readonly #changed = new Set<PersistedKey>();
  readonly #warned = new Set<string>();

  constructor(storeName: string | undefined, cache: Cache) {
    this.slots = new CopySlots(storeName);
    this.#cache = cache;
    cache.onRefresh = (key) => {
      if (!key.isLoading) this.hide(key);
      this.update(key);
    };
    // The key's value is about to leave memory.
    cache.onEvict = (key) => this.#changed.delete(key) && this.#store(key);
    const onPageShow = ({ persisted }: PageTransitionEvent): void => {
      // A page that returns from the back/forward cache is behind until it has read its keys again.
      if (persisted) for (const key of cache.all()) if (key.hasBase && key.isIdle) this.show(key);
    };
    if (storeName === undefined) return;
    globalThis.addEventListener?.('pageshow', onPageShow, { signal: cache.core.closing.signal });
  }

  show(key: PersistedKey): void {
    const copy = key.declaration.instant ? this.slots.read(key) : undefined;
    if (copy === undefined) return this.hide(key);
    this.shown.set(key.name, copy);
    this.#cache.core.memory.invalidate(key.name);
  }

  hide({ name }: PersistedKey): void {
    if (this.shown.delete(name)) this.#cache.core.memory.invalidate(name);
  }

  /** Brings the key's copy up to date in a microtask, which even a page that is leaving gets. */
  update(key: PersistedKey): void {
    if (!this.#changed.size) {
      queueMicrotask(() => {
        for (const changed of this.#changed) this.#store(changed);
        this.#changed.clear();
      });
    }
    this.#changed.add(key);
  }

  #hasWaitingWrite({ name }: PersistedKey): boolean {
    return this.#cache.core.scheduler.waiting.some(({ operations }) =>
      operations.some(({ path, access }) => path[0] === name && /write|erase/.test(access)),
    );
  }

  #store(key: PersistedKey): void {
    const { name, declaration } = key;
    const { memory } = this.#cache.core;
    // A page that only persists the key keeps up the copy that another page shows.
    if (!declaration.instant && !this.slots.has(key)) return;
    if (key.isLoading && !this.#hasWaitingWrite(key)) return;
    // A write that waits for the load may be stored at `pagehide`, with a result that is not known.
    const isKnown = key.isLoaded && !key.error && !key.isWiped;
    const canCopy = this.slots.write(key, isKnown ? memory.root[name] : undefined);
    if (canCopy || this.#warned.has(name)) return;
    this.#warned.add(name);
    console.warn(
      `The instant key "${name}" is over 16 kB or holds a Blob, so it has no copy and shows ` +
        'only once it has loaded. Move what must show at once into a small key of its own.',
    );
  }
}
