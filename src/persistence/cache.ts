import { StateError } from '../errors.js';
import type { Core } from '../store/core.js';
import type { KeyCache } from '../store/storage.js';
import type { PersistedKey } from './key-state.js';

/** The persisted keys that are in use. It evicts the least recently used. */
export class Cache implements KeyCache {
  readonly core: Core;
  readonly counts = { hits: 0, misses: 0, evictions: 0 };
  /** The least recently used first. */
  readonly keys = new Map<string, PersistedKey>();
  /** The keys that were in memory before. Subscribers are not told when these load again. */
  readonly evicted = new Set<string>();
  isClosed = false;
  #size = 50;
  #newest: PersistedKey | undefined;
  #willTrim = false;

  constructor(core: Core) {
    this.core = core;
  }

  all(): PersistedKey[] {
    return [...this.keys.values()];
  }

  /** Adds a key, or makes it the most recently used. */
  touch(key: PersistedKey): void {
    if (key === this.#newest) return;
    this.keys.delete(key.name);
    this.keys.set(key.name, (this.#newest = key));
  }

  /** Call when keys may have loaded, failed, changed or been saved. */
  refresh(keys: readonly PersistedKey[]): void {
    for (const key of keys) for (const option of key.options) option.onRefresh?.(key);
    this.core.refresh(keys.map(({ name }) => name));
    this.trim();
  }

  resize(size: number): void {
    if (typeof size !== 'number' || !(size >= 0)) {
      throw new StateError('value', `cacheSize must be 0 or more, but is ${String(size)}.`);
    }
    this.#size = size;
    this.trim();
  }

  /** Evicts keys until few enough are left, or until all that are left have to stay. */
  trim(): void {
    for (const [name, key] of this.keys) {
      if (this.keys.size <= this.#size || this.isClosed) return;
      if (this.#mustStay(key)) continue;
      for (const option of key.options) option.onEvict?.(key);
      key.evict();
      this.keys.delete(name);
      this.core.memory.evict(name);
      this.evicted.add(name);
      this.counts.evictions++;
      if (key === this.#newest) this.#newest = undefined;
    }
  }

  /** Trims once the present operation is done. */
  trimSoon(): void {
    if (this.#willTrim || this.keys.size <= this.#size) return;
    this.#willTrim = true;
    queueMicrotask(() => {
      this.#willTrim = false;
      this.trim();
    });
  }

  #mustStay(key: PersistedKey): boolean {
    const { name, state, isIdle } = key;
    const { core } = this;
    return (
      state !== 'ready' ||
      !isIdle ||
      core.subscribersOf(name) > 0 ||
      core.scheduler.awaited.has(name) ||
      key.options.some((option) => option.holds?.(key))
    );
  }
}
