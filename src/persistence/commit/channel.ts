import type { PersistedKey } from '../key-state.js';

/** Tells other tabs which keys to read again. A message never carries data. */
export class TabChannel {
  /** Called when another tab has written these keys; `undefined` stands for all. */
  onMessage: ((keys?: readonly string[]) => void) | undefined;
  /** Hear of the keys that any tab has written, this one included. */
  readonly watchers = new Set<(keys?: readonly string[]) => void>();
  readonly #name: string;
  #channel: BroadcastChannel | undefined;

  constructor(databaseName: string) {
    this.#name = databaseName;
  }

  /** Says that these keys, or all, were written. Other tabs have no use for tab-scoped ones. */
  announce(keys?: readonly PersistedKey[]): void {
    const names = keys?.filter(({ declaration }) => !declaration.scope).map(({ name }) => name);
    if (names?.length === 0) return;
    // A page that has left must keep no channel open, so it opens one just for this message.
    const wasOpen = this.#channel !== undefined;
    this.open();
    this.#channel?.postMessage(names ?? null);
    if (!wasOpen) this.close();
    for (const watcher of this.watchers) watcher(names);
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
