import {
  dropCaches,
  linkOutboxes,
  outboxLink,
  Outboxes,
  secretError,
  SYNC_TAG,
  type Library,
  type OutboxItem,
  type OutboxOptions,
} from '../../../src/offline.js';
import type { Feature, Store, Submission } from '../../plugin.js';

/** The store of each element that has an `outbox`. A form need not have a key. */
const stores = new WeakMap<Element, Store>();

const outboxes = (): Outboxes => outboxLink() as Outboxes;

/** Gives the outboxes what must not be stored, and says who is signed in. */
export function configureOutbox(options: OutboxOptions): void {
  outboxes().settings.change(options);
  void outboxes().send('load');
}

/** Sends an item of an outbox again. */
export function retry(item: Pick<OutboxItem, 'id'>): Promise<void> {
  return outboxes().retry(item);
}

/** Stores a submit and its request in one batch. */
async function enqueue(submission: Submission, key: string): Promise<void> {
  const { element, address, hasSecrets, newId, result } = submission;
  if (hasSecrets) throw secretError(key, 'a password or another secret of this form');
  const store = address?.store ?? stores.get(element)!;
  const timeout = element.getAttribute('timeout');
  const add = outboxes().prepare(store, key, {
    ...submission.request(newId ? { id: newId } : {}),
    key: address?.path[0],
    result: result?.store === store ? result.path : undefined,
    redirect: element.getAttribute('redirect') === 'ok' ? 'ok' : undefined,
    timeout: timeout ? Number(timeout) : undefined,
  });
  await store.batch(() => {
    // The batch's own promise has the error.
    for (const written of [submission.store(), add()]) written.catch(() => {});
  });
}

/** Has the worker send what this page leaves behind, where the browser has Background Sync. */
async function askWorker(): Promise<void> {
  const registration = await globalThis.navigator?.serviceWorker?.getRegistration();
  await (
    registration as { sync?: { register(tag: string): Promise<void> } } | undefined
  )?.sync?.register(SYNC_TAG);
}

const feature: Feature = {
  name: 'offline',
  attributes: {
    outbox({ element, store, attribute }) {
      stores.set(element, store);
      if (attribute('outbox')) outboxes().open(store, attribute('outbox')!);
    },
  },
  functions: { retry: { handlerOnly: true, call: (_, item: OutboxItem) => retry(item) } },
  submit: {
    deliver(submission) {
      const key = submission.element.getAttribute('outbox');
      return key ? enqueue(submission, key) : undefined;
    },
  },
};

/** What the feature needs of `statekeep/plugin`. Its single file borrows that from the main one. */
export interface Host extends Library {
  defineFeature(feature: Feature): void;
}

/** Makes the page's outboxes, which use `library` only later. Gives `false` if another copy has. */
export function createOutboxes(library: Library): boolean {
  return linkOutboxes(new Outboxes(library));
}

export function startOffline(host: Host): void {
  const all = outboxes();
  host.defineFeature(feature);
  // Without the worker, the next page sends it.
  all.onBacklog = () => void askWorker().catch(() => {});
  if (!globalThis.document) return;
  addEventListener('online', () => void all.send('now'));
  // The user may have signed in again in another tab.
  document.addEventListener('visibilitychange', () => document.hidden || all.send('load'));
  host.hooksOf(host.resolveStore()).onErase((family) => family === '*' && dropCaches());
  void all.discover();
}
