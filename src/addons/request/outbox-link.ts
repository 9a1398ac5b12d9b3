import { StateError, type Segments, type Store } from '../../plugin.js';
import type { FetchOptions } from './send.js';

/** A request for an outbox. */
export interface QueuedRequest extends FetchOptions {
  url: string | URL;
  /** The key that it has changed on this device. */
  key?: string;
  /** Where the answer goes. */
  result?: Segments;
}

/** Keeps a load from overwriting what an outbox has yet to deliver. */
export interface OutboxGuard {
  /** Whether an outbox has had an item for the load at any time since the guard was made. */
  wasHeld(): Promise<boolean>;
  /** Resolves when no outbox has one. */
  released(): Promise<void>;
}

/** What requests need of the outboxes, which may stand in a script of their own. */
export interface OutboxLink {
  enqueue(store: Store, outbox: string, request: QueuedRequest): Promise<unknown>;
  /** The guard watches until `signal` aborts. */
  guard(store: Store, key: string, url: string | URL, signal: AbortSignal): OutboxGuard;
}

const LINK = Symbol.for('statekeep.outbox');
const page = globalThis as { [LINK]?: OutboxLink };

export function outboxLink(): OutboxLink | undefined {
  return page[LINK];
}

/** Sets the page's link, unless another copy has. Says whether it is the first. */
export function linkOutboxes(link: OutboxLink): boolean {
  return (page[LINK] ??= link) === link;
}

export function requireOutboxes(path: string): OutboxLink {
  const message = "An outbox needs a feature that is not loaded. Add import 'statekeep/offline'.";
  if (!page[LINK]) throw new StateError('request', message, { path });
  return page[LINK];
}
