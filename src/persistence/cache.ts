import type { Core } from '../store/core.js';
import type { PersistedKey } from './key-state.js';
import { excludedPaths } from './options/exclude.js';

/** The longest delay that `setTimeout` takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** The persisted keys that are in use. It evicts the least recently used, and times their expiry. */
export class Cache {
  readonly core: Core;
  readonly counts = { hits: 0, misses: 0, evictions: 0 };
  /** The least recently used first. */
  readonly keys = new Map<string, PersistedKey>();
  /** The keys that were in memory before. Subscribers are not told when these load again. */
  readonly evicted = new Set<string>();
  size = 50;
  isClosed = false;
  onRefresh: ((key: PersistedKey) => void) | undefined;
  onEvict: ((key: PersistedKey) => void) | undefined;
  readonly #expiryTimers = new Map<string, ReturnType<typeof setTimeout>>();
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
    for (const key of keys) {
      this.watchExpiry(key);
      this.onRefresh?.(key);
    }
    this.core.refresh(keys.map(({ name }) => name));
    this.trim();
  }

  /** Evicts keys until `size` are left, or until all that are left have to stay. */
  trim(): void {
    for (const [name, key] of this.keys) {
      if (this.keys.size <= this.size || this.isClosed) return;
      if (this.#mustStay(key)) continue;
      this.onEvict?.(key);
      key.evict();
      this.#stopTimer(name);
      this.keys.delete(name);
      this.core.memory.evict(name);
      this.evicted.add(name);
      this.counts.evictions++;
      if (key === this.#newest) this.#newest = undefined;
    }
  }

  /** Trims once the present operation is done. */
  trimSoon(): void {
    if (this.#willTrim || this.keys.size <= this.size) return;
    this.#willTrim = true;
    queueMicrotask(() => {
      this.#willTrim = false;
      this.trim();
    });
  }

  /** Peeks at a key when its `ttl` runs out, so that subscribers hear of that without a read. */
  watchExpiry(key: PersistedKey): void {
    const { ttl } = key.declaration;
    if (!ttl || !key.isReady || this.isClosed) return;
    this.#stopTimer(key.name);
    const delay = key.writtenAt + ttl - Date.now();
    if (delay < 0) return;
    const check = (): void => {
      this.core.scheduler.use(key.name, 'peek');
      this.watchExpiry(key); // The key may have been written since the timer was set.
    };
    const timer = setTimeout(check, Math.min(delay + 1, MAX_DELAY));
    this.#expiryTimers.set(key.name, timer);
    (timer as { unref?: () => void }).unref?.(); // The timer must not keep Node running.
  }

  close(): void {
    this.isClosed = true;
    for (const timer of this.#expiryTimers.values()) clearTimeout(timer);
  }

  #stopTimer(name: string): void {
    clearTimeout(this.#expiryTimers.get(name));
    this.#expiryTimers.delete(name);
  }

  #mustStay({ name, state, isIdle, declaration }: PersistedKey): boolean {
    const { core } = this;
    return (
      state !== 'ready' ||
      !isIdle ||
      core.subscribersOf(name) > 0 ||
      core.scheduler.awaited.has(name) ||
      excludedPaths(core.memory.root[name], declaration.exclude).length > 0
    );
  }
}
