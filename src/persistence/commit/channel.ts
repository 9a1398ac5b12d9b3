import type { DiskWatcher } from '../shared-disk.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import type { PersistedKey } from '../key-state.js';

/** Other tabs and watchers have no use for private keys. `undefined` stands for all. */
function sharedNames(keys?: readonly PersistedKey[]): string[] | undefined {
  return keys?.filter(({ isPrivate }) => !isPrivate).map(({ name }) => name);
}

/** Tells other tabs which keys to read again. A message never carries data. */
export class TabChannel {
  /** Called when another tab has written these keys; `undefined` stands for all. */
  onMessage: ((keys?: readonly string[]) => void) | undefined;
  readonly watchers = new Set<DiskWatcher>();
  readonly #name: string;
  #channel: BroadcastChannel | undefined;

  constructor(databaseName: string) {
    this.#name = databaseName;
  }

  /** Says that these keys, or all, were written. */
  announce(keys?: readonly PersistedKey[]): void {
    this.tellTabs(keys);
    this.tellWatchers(keys);
  }

  tellTabs(keys?: readonly PersistedKey[]): void {
    const names = sharedNames(keys);
    if (names?.length === 0) return;
    // A page that has left must keep no channel open, so it opens one just for this message.
    const wasOpen = this.#channel !== undefined;
    this.open();
    this.#channel?.postMessage(names ?? null);
    if (!wasOpen) this.close();
  }

  tellWatchers(keys?: readonly PersistedKey[], transaction?: DatabaseTransaction): void {
    for (const watcher of this.watchers) watcher(sharedNames(keys), transaction);
  }

  open(): void {
    if (this.#channel || typeof BroadcastChannel === 'undefined') return;
    this.#channel = new BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }) => {
      for (const hear of [this.onMessage, ...this.watchers])
        hear?.(Array.isArray(data) ? data : undefined);
    };
    // Where Node has been given an IndexedDB, the channel must not keep the process alive.
    (this.#channel as { unref?: () => void }).unref?.();
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }
}
