import { isPlainObject, type StateError, type Store, type StoreHooks } from '../../plugin.js';
import { DEVICE_KEY, type DeviceNotes } from '../device-keys.js';
import { requestError, type RequestError } from '../request/failure.js';
import { afterFailure, attempt, LONGEST_WAIT, timeoutOf } from './attempt.js';
import type { OutboxItem } from './item.js';
import type { Settings } from './settings.js';

/** What no longer holds for an item once it is tried again. */
const AFRESH = { due: undefined, isAsked: undefined, reason: undefined, errors: undefined };

const FOREIGN = 'This request was not made on this device.';

function isItem(value: unknown): value is OutboxItem {
  return isPlainObject(value) && typeof value.url === 'string' && value.id != null;
}

/**
 * One persisted list of requests, and their sending. All that tabs must agree on stands in the
 * items, so any tab or the worker can go on where another has stopped.
 */
export class Outbox {
  /** Called after each change of the list. */
  readonly listeners = new Set<() => void>();
  readonly #store: Store;
  readonly #hooks: StoreHooks;
  readonly #key: string;
  readonly #settings: Settings;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #pass: Promise<void> | undefined;
  #isWanted = false;
  #isRegistering = false;
  /** Set where something has happened that may end a pause or a hold. */
  #urge: 'load' | 'now' | undefined;

  constructor(store: Store, hooks: StoreHooks, key: string, settings: Settings) {
    this.#store = store;
    this.#hooks = hooks;
    this.#key = key;
    this.#settings = settings;
    hooks.table('deviceKeys').set(key, true);
    store.persistKey(`[${JSON.stringify(key)}]`, DEVICE_KEY);
    hooks.observe([DEVICE_KEY]);
    hooks.observe([key], () => {
      for (const listener of this.listeners) listener();
      hooks.defer(() => void this.send());
    });
    hooks.closed.addEventListener('abort', () => clearTimeout(this.#timer));
  }

  get items(): readonly OutboxItem[] {
    const list = this.#hooks.get([this.#key]);
    return Array.isArray(list) ? list : [];
  }

  /** The item that is to go next from this page. Later ones wait behind it. */
  get next(): OutboxItem | undefined {
    return this.items.find(
      (item) => isItem(item) && item.state !== 'failed' && this.#settings.owns(item),
    );
  }

  /** Resolves once the list is in memory. */
  async load(): Promise<void> {
    await this.#store.has([this.#key]);
  }

  /** Stores an item. The write is made at once, so it can be part of a batch. */
  add(item: OutboxItem): Promise<void> {
    return this.#store.batch(() => {
      // Items that wait for the list to load share one registration, as each would copy the list.
      if (!this.#isRegistering) {
        this.#isRegistering = true;
        const end = (): void => void (this.#isRegistering = false);
        this.register().then(end, end);
      }
      void this.#store.add([this.#key], this.#settings.stamp(item));
    });
  }

  /**
   * Notes the key as an outbox, for later pages and for backups. Until then a file or a peer could
   * write it, so what it already holds is not sent unless someone asks for that.
   */
  register(): Promise<void> {
    const key = this.#key;
    let isNew = false;
    const note = (value: unknown): DeviceNotes => {
      const notes = (value ?? {}) as DeviceNotes;
      isNew = !notes.outboxes?.includes(key);
      return isNew ? { ...notes, outboxes: [...(notes.outboxes ?? []), key] } : notes;
    };
    const distrust = (item: unknown): unknown =>
      isItem(item) ? { ...item, state: 'failed', reason: 'refused', error: FOREIGN } : item;
    const isKnown = (this.#hooks.get([DEVICE_KEY]) as DeviceNotes | undefined)?.outboxes?.includes(
      key,
    );
    return this.#store.batch(() => {
      void this.#hooks.transform([DEVICE_KEY], note);
      // Taking the whole list would copy it, once for each item that is added.
      if (isKnown) return;
      void this.#hooks.transform([key], (list) =>
        isNew && Array.isArray(list) ? list.map(distrust) : list,
      );
    });
  }

  /** Sends an item again, at once if it is the next. A failed one is a new request to the server. */
  async retry(id: string, newKey: string): Promise<void> {
    await this.#change(id, (item) => {
      if (item.state === 'sending') return item;
      const headers =
        item.state === 'failed' ? { ...item.headers, 'idempotency-key': newKey } : item.headers;
      return { ...item, ...AFRESH, state: 'waiting', error: undefined, headers };
    });
    void this.send('now');
  }

  /** Sends what is due, and resolves when nothing more can go now. It never rejects. */
  send(urge?: 'load' | 'now'): Promise<void> {
    if (this.#urge !== 'now') this.#urge = urge ?? this.#urge;
    this.#isWanted = true;
    return (this.#pass ??= this.#run());
  }

  async #run(): Promise<void> {
    const { closed, report } = this.#hooks;
    const name = `statekeep-outbox:${JSON.stringify([this.#store.name, this.#key])}`;
    const locks = globalThis.navigator?.locks;
    try {
      await this.load();
      while (this.#isWanted && !closed.aborted) {
        this.#isWanted = false;
        if (!this.#takeDue(false)) this.#urge = undefined;
        else if (locks) await locks.request(name, () => this.#drain(true));
        else await this.#drain(false);
      }
    } catch (error) {
      if (!closed.aborted) report(error as StateError);
    }
    this.#pass = undefined;
  }

  /** The next item, if it may go now. Otherwise this sets the timer for it. */
  #takeDue(hasLock: boolean): OutboxItem | undefined {
    clearTimeout(this.#timer);
    const item = this.next;
    if (!item || !this.#settings.canSend(item)) return undefined;
    const { state, reason, due = 0, isAsked } = item;
    const urge = this.#urge;
    if (state === 'sending') {
      // The lock shows that its sender is gone. Without locks, only the end of its time does.
      if (hasLock || globalThis.navigator?.locks) return item;
    } else if (urge === 'now' || (urge && !isAsked)) return item;
    if (reason === 'signed-out') return undefined;
    const wait = due - Date.now();
    if (wait <= 0 || wait > LONGEST_WAIT) return item;
    this.#timer = setTimeout(() => void this.send(), wait);
    return undefined;
  }

  async #drain(hasLock: boolean): Promise<void> {
    // The tab that sent last may have stored what this one has not heard yet.
    await this.#despiteDisk(this.#store.flush());
    await this.#despiteDisk(this.register());
    let removed: Promise<void> | undefined;
    for (let item; !this.#hooks.closed.aborted && (item = this.#takeDue(hasLock));) {
      this.#urge = undefined;
      const outcome = await this.#try(item);
      // Whoever has changed the item meanwhile has also asked for another pass.
      if (!outcome) break;
      // The removal shares its commit with the start of the next item.
      removed = this.#despiteDisk(this.#change(item.id, outcome));
    }
    await removed;
  }

  /** Tries one item, and gives what is to become of it. */
  async #try(due: OutboxItem): Promise<((item: OutboxItem) => OutboxItem | undefined) | undefined> {
    let item: OutboxItem | undefined;
    // Nothing is sent before it is on disk, or a failed submit could take effect on the server.
    const marked = this.#change(due.id, (stored) => {
      const isTaken = stored.tries !== due.tries || stored.state !== due.state;
      const tries = (stored.tries || 0) + 1;
      const ends = Date.now() + timeoutOf(stored);
      item = isTaken ? undefined : { ...stored, ...AFRESH, state: 'sending', tries, due: ends };
      return item ?? stored;
    });
    await this.#despiteDisk(marked);
    if (!item || !this.#find(item.id)) return undefined;
    try {
      const headers = await this.#headersFor(item);
      // Someone may have logged out or given the item up while the token was on its way.
      if (!this.#find(item.id) || !this.#settings.owns(item))
        return (same) => ({ ...same, state: 'waiting', due: undefined });
      this.#takeAnswer(item, await attempt(item, headers, this.#key));
      return () => undefined;
    } catch (error) {
      const changes = await afterFailure(item, error as RequestError);
      return (stored) => ({ ...stored, ...AFRESH, ...changes });
    }
  }

  /** Getting a token may need the network too, so its failure counts as a lost connection. */
  async #headersFor(item: OutboxItem): Promise<Headers> {
    try {
      return await this.#settings.headersFor(item);
    } catch (cause) {
      const message = `The headers of configureOutbox() failed: ${String(cause)}`;
      const error = requestError('offline', message, { path: this.#key, cause });
      if (globalThis.navigator?.onLine) this.#hooks.report(error);
      throw error;
    }
  }

  /** An answer must not undo a later edit that is still on its way, nor return after a logout. */
  #takeAnswer({ id, result }: OutboxItem, answer: unknown): void {
    if (!result || answer === undefined || !this.#find(id)) return;
    const path = JSON.stringify(result);
    const isLater = (other: OutboxItem): boolean =>
      other.id !== id && other.state !== 'failed' && JSON.stringify(other.result) === path;
    if (this.items.some(isLater)) return;
    const written = this.#hooks.labelled('request()', () => this.#store.write(result, answer));
    written.catch(this.#hooks.report);
  }

  #find(id: string): unknown {
    return this.#hooks.get([this.#key, { id }]);
  }

  /** Changes or removes an item, unless it has gone. */
  #change(id: string, change: (item: OutboxItem) => OutboxItem | undefined): Promise<unknown> {
    return this.#hooks.transform([this.#key, { id }], (item) => item && change(item as OutboxItem));
  }

  /** Sending goes on with a full disk, as it is what makes room. Memory keeps the change meanwhile. */
  async #despiteDisk(write: Promise<unknown>): Promise<void> {
    await write.catch((error: StateError) => {
      if (!/^(quota|storage)$/.test(error.code)) throw error;
    });
  }
}
