// The entry point `statekeep/offline/worker`, for a service worker of the site's own.
import { Outboxes, SYNC_TAG } from '../../src/offline.js';
import { hooksOf, resolveStore, StateError } from '../../src/plugin.js';

interface SyncEvent extends Event {
  readonly tag: string;
  waitUntil(work: Promise<unknown>): void;
}

let outboxes: Outboxes | undefined;

/** Sends the outboxes from a worker. Rejects while an item waits for the network or the server. */
export async function sendOutboxes(): Promise<void> {
  outboxes ??= new Outboxes({ hooksOf, resolveStore });
  await outboxes.discover();
  await outboxes.send('load');
  if (outboxes.isWaiting)
    throw new StateError('request', 'An outbox has items that could not be sent yet.');
}

/** Has the worker send the outboxes whenever the browser gives it a chance. Call it as the worker starts. */
export function sendOutboxesOnSync(): void {
  addEventListener('sync', (event) => {
    // After a rejection, the browser tries again later.
    if ((event as SyncEvent).tag === SYNC_TAG) (event as SyncEvent).waitUntil(sendOutboxes());
  });
}
