/** What happens to a page, as far as its stored keys care. */
export interface PageEvents {
  /** It is being unloaded or put into the back/forward cache. */
  leave(): void;
  /** Its last listeners have run, and it must hold on to nothing. */
  park(): void;
  /** It is back from the cache. */
  restore(): void;
  /** Another tab may have written these keys; `undefined` stands for all. */
  catchUp(keys?: readonly string[]): void;
  /** Another page has put something into localStorage. */
  stored(name: string): void;
}

/** A page's ties to the browser and to other tabs. Messages only ever say "catch up". */
export class Page {
  readonly #name: string;
  readonly #events: PageEvents;
  readonly #closing = new AbortController();
  #channel: BroadcastChannel | undefined;
  #parkTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(name: string, events: PageEvents) {
    this.#name = name;
    this.#events = events;
    this.#openChannel();
    // `freeze` does not bubble, so all are heard on the way down.
    const on = (type: string, listener: (event: Event) => void): void =>
      globalThis.addEventListener?.(type, listener, {
        capture: true,
        signal: this.#closing.signal,
      });
    on('pagehide', () => {
      events.leave();
      this.#closeChannel();
      // The connection stays a moment longer: the page's own `pagehide` listeners may still write.
      this.#parkTimer = setTimeout(() => this.#park());
    });
    on('freeze', () => this.#parkTimer && this.#park());
    on('pageshow', () => {
      if (!this.#parkTimer) return;
      clearTimeout(this.#parkTimer);
      this.#parkTimer = undefined;
      this.#openChannel();
      events.restore();
    });
    // A tab that slept may have missed messages.
    on('visibilitychange', () => document.hidden || events.catchUp());
    on('resume', () => events.catchUp());
    on('storage', (event) => {
      const { key, newValue } = event as StorageEvent;
      if (key && newValue) events.stored(key);
    });
  }

  /** Tells other tabs that these keys, or all, were written. */
  announce(keys?: readonly string[]): void {
    // A page that has left speaks through a channel that it does not keep.
    const isKept = this.#channel !== undefined;
    this.#openChannel();
    this.#channel?.postMessage(keys ?? null);
    if (!isKept) this.#closeChannel();
  }

  close(): void {
    this.#closing.abort();
    this.#park();
  }

  #openChannel(): void {
    if (this.#channel || typeof BroadcastChannel === 'undefined') return;
    this.#channel = new BroadcastChannel(this.#name);
    this.#channel.onmessage = ({ data }) =>
      this.#events.catchUp(Array.isArray(data) ? data : undefined);
    // Where Node has been given an IndexedDB, the channel must not keep the process alive.
    (this.#channel as { unref?: () => void }).unref?.();
  }

  #closeChannel(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  #park(): void {
    this.#closeChannel();
    this.#events.park();
  }
}
