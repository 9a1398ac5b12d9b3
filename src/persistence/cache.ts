import type { Entry } from './key-state.js';
import { holdsExcluded } from './options/exclude.js';
import type { Host } from './host.js';

/** The persisted keys that are in use, the least recently used first. */
export class Cache {
  readonly counts = { hits: 0, misses: 0, evictions: 0 };
  readonly entries = new Map<string, Entry>();
  /** Keys that were in memory before. Loading them again is no news to anyone. */
  readonly evicted = new Set<string>();
  size = 50;
  readonly #host: Host;
  #newest: Entry | undefined;

  constructor(host: Host) {
    this.#host = host;
  }

  /** Adds an entry, or makes it the most recently used. */
  touch(entry: Entry): void {
    if (entry === this.#newest) return;
    this.entries.delete(entry.key);
    this.entries.set(entry.key, (this.#newest = entry));
  }

  /** Evicts keys until `size` are left, or until all that are left have to stay. */
  trim(): void {
    for (const [key, entry] of this.entries) {
      if (this.entries.size <= this.size) return;
      if (this.#mustStay(entry)) continue;
      entry.retire();
      this.entries.delete(key);
      delete this.#host.root[key];
      this.evicted.add(key);
      this.counts.evictions++;
      if (entry === this.#newest) this.#newest = undefined;
    }
  }

  #mustStay({ key, state, isSaved, declaration }: Entry): boolean {
    const host = this.#host;
    return (
      state !== 'ready' ||
      !isSaved ||
      host.isSubscribed(key) ||
      host.isAwaited(key) ||
      holdsExcluded(host.root[key], declaration.exclude)
    );
  }
}
