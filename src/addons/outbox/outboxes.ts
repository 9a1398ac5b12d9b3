import { randomId, StateError, type Store, type StoreHooks } from '../../plugin.js';
import { DEVICE_KEY, type DeviceNotes } from '../device-keys.js';
import type { OutboxGuard, OutboxLink, QueuedRequest } from '../request/outbox-link.js';
import { absolute, toItem, type OutboxItem } from './item.js';
import { Outbox } from './outbox.js';
import { Settings } from './settings.js';

/** The parts of the library that hold the stores. A script of its own borrows them from the page's. */
export interface Library {
  resolveStore(name?: string): Store;
  hooksOf(store: Store): StoreHooks;
}

/** The tag under which a page asks the worker to send. */
export const SYNC_TAG = 'statekeep-outbox';

const DATABASE = /^statekeep:(.*)$/s;

/** Whether `item` changes what `url` gives: it goes to that address, or to one below it. */
function goesTo(item: OutboxItem, url: URL): boolean {
  const { origin, pathname } = absolute(item.url);
  const folder = url.pathname.replace(/\/?$/, '/');
  return origin === url.origin && `${pathname}/`.startsWith(folder);
}

/** All outboxes of a page or a worker. */
export class Outboxes implements OutboxLink {
  readonly settings = new Settings();
  /** Called when there is something that this page may not live to send. */
  onBacklog: (() => void) | undefined;
  readonly #library: Library;
  readonly #all = new Set<Outbox>();

  constructor(library: Library) {
    this.#library = library;
  }

  /** Whether a pause is all that keeps some item from being sent. */
  get isWaiting(): boolean {
    return [...this.#all].some(
      ({ next }) => next && next.reason !== 'signed-out' && this.settings.canSend(next),
    );
  }

  /** The outbox with this key, which is persisted and starts to send. */
  open(store: Store, key: string): Outbox {
    const hooks = this.#library.hooksOf(store);
    const outboxes = hooks.table<Outbox>('outboxes');
    if (outboxes.has(key)) return outboxes.get(key)!;
    const refuse = (problem: string): StateError =>
      new StateError('request', `The outbox "${key}" ${problem}.`, { path: String(key) });
    if (typeof key !== 'string' || !/^[^.[\]*]+$/.test(key))
      throw refuse('must be the name of a whole key');
    if (hooks.table('syncedKeys').has(key))
      throw refuse('is synced, so every device would send it. Choose another key');
    if (store.name === undefined) throw refuse('needs a store that has a name, and so a database');
    const outbox = new Outbox(store, hooks, key, this.settings);
    outboxes.set(key, outbox);
    this.#all.add(outbox);
    hooks.closed.addEventListener('abort', () => this.#all.delete(outbox));
    outbox.register().then(() => outbox.send('load'), hooks.report);
    return outbox;
  }

  enqueue(store: Store, key: string, request: QueuedRequest): Promise<unknown> {
    return this.prepare(store, key, request)();
  }

  /** Checks a request, and gives the function that stores it. */
  prepare(store: Store, key: string, request: QueuedRequest): () => Promise<unknown> {
    const outbox = this.open(store, key);
    const item = toItem(key, request);
    if (!store.status([key]).durable) {
      throw new StateError(
        'storage',
        `The outbox "${key}" cannot be stored, as this page has no IndexedDB.`,
        { path: key },
      );
    }
    return () => outbox.add(item).then(() => this.onBacklog?.());
  }

  /** Sends the item with this id again, in whichever outbox it is. */
  async retry(item: Pick<OutboxItem, 'id'>): Promise<void> {
    const outbox = [...this.#all].find(({ items }) => items.some((one) => one?.id === item?.id));
    if (!outbox) throw new StateError('value', 'retry() needs an item of an outbox.');
    await outbox.retry(item.id, randomId());
  }

  async send(urge: 'load' | 'now'): Promise<void> {
    await Promise.all([...this.#all].map((outbox) => outbox.send(urge)));
  }

  /** Opens the outboxes that earlier pages have made, in any store of this origin. */
  async discover(): Promise<void> {
    const databases = (await globalThis.indexedDB?.databases().catch(() => [])) ?? [];
    const names = databases.flatMap(({ name }) => DATABASE.exec(name ?? '')?.[1] ?? []);
    await Promise.all(names.map((name) => this.#openStored(this.#library.resolveStore(name))));
  }

  guard(store: Store, key: string, address: string | URL, signal: AbortSignal): OutboxGuard {
    const isRelated = (item: OutboxItem): boolean =>
      !!item?.url && (item.key === key || goesTo(item, absolute(address)));
    const table = this.#library.hooksOf(store).table<Outbox>('outboxes');
    const holds = (): boolean => [...table.values()].some(({ items }) => items.some(isRelated));
    let wasHeld = false;
    let onFree: (() => void) | undefined;
    const look = (): void => {
      if (holds()) wasHeld = true;
      else onFree?.();
    };
    const watch = (): void => {
      for (const { listeners } of signal.aborted ? [] : table.values()) listeners.add(look);
      look();
    };
    signal.addEventListener('abort', () =>
      table.forEach(({ listeners }) => listeners.delete(look)),
    );
    watch();
    const isReady = this.#openStored(store).then(watch);
    return {
      wasHeld: () => isReady.then(watch).then(() => wasHeld),
      released: () => new Promise((resolve) => ((onFree = resolve), watch())),
    };
  }

  async #openStored(store: Store): Promise<void> {
    const hooks = this.#library.hooksOf(store);
    try {
      const { outboxes = [] } = ((await hooks.readStored(DEVICE_KEY))?.value ?? {}) as DeviceNotes;
      await Promise.all(outboxes.map((key) => this.open(store, key).load()));
    } catch (error) {
      if (!hooks.closed.aborted) hooks.report(error as StateError);
    }
  }
}
