import { listenToPage } from '../../page-events.js';
import type { CommitQueue } from '../commit/queue.js';
import { UnloadWriter } from './writer.js';

/** What a store does when its page is left, comes back from the back/forward cache, or wakes up. */
export class PageLifecycle {
  readonly writer: UnloadWriter;
  readonly #queue: CommitQueue;
  readonly #onAway: (isAway: boolean) => void;
  readonly #closing = new AbortController();
  #willSend = false;
  /** Set from `pagehide` until `pageshow`. */
  #releaseTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(queue: CommitQueue, onAway: (isAway: boolean) => void) {
    this.#onAway = onAway;
    this.#queue = queue;
    const writer = (this.writer = new UnloadWriter(queue));
    const readAll = (): unknown => queue.request(queue.cache.keys.values());
    listenToPage(
      {
        pagehide: () => this.#leave(),
        pageshow: () => this.#releaseTimer && this.#return(),
        // A frozen page still gets messages. It would start a read that it cannot finish, and so keep
        // every other tab from writing.
        freeze: () => (this.#releaseTimer ? this.#release() : queue.channel.close()),
        // A tab that slept may have missed messages.
        resume: () => {
          if (!this.#releaseTimer) queue.channel.open();
          readAll();
        },
        visibilitychange: () => document.hidden || readAll(),
        storage: (event) => {
          const { key, newValue } = event as StorageEvent;
          if (newValue && key && writer.spares.isSpare(key)) writer.recover();
        },
      },
      this.#closing.signal,
    );
    queue.channel.open();
    writer.recover();
    // A store that is first used inside a `pagehide` listener has missed that event.
    if (globalThis.event?.type === 'pagehide') this.#leave();
  }

  /** Call for each operation. After `pagehide`, it sends new writes as an unload record in a microtask. */
  sendIfLeaving(): void {
    if (!this.#queue.isSuspended || this.#willSend) return;
    this.#willSend = true;
    queueMicrotask(() => {
      this.#willSend = false;
      if (this.#queue.isSuspended) this.writer.send();
    });
  }

  close(): void {
    this.#closing.abort();
    this.#release();
  }

  #leave(): void {
    this.#queue.suspend();
    this.writer.send();
    this.#onAway(true);
    this.#queue.channel.close();
    // The connection stays a moment longer: the page's own `pagehide` listeners may still write.
    this.#releaseTimer = setTimeout(() => this.#release());
  }

  /** An open channel or connection would keep the page out of the back/forward cache. */
  #release(): void {
    const { channel, database } = this.#queue;
    channel.close();
    database.closesAfterUse = true;
    database.release();
  }

  #return(): void {
    const queue = this.#queue;
    clearTimeout(this.#releaseTimer);
    this.#releaseTimer = undefined;
    queue.channel.open();
    queue.database.closesAfterUse = queue.isSuspended = false;
    this.#onAway(false);
    this.writer.recover();
    void queue.request(queue.cache.keys.values(), true);
  }
}
