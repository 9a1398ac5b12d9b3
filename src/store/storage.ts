import type { StateError } from '../errors.js';
import type { Draft } from '../tree/draft.js';
import type { Transaction } from './transaction.js';
import type { Status } from './types.js';

/** What a read of a key would do now: answer (`true`), wait (`false`) or reject. */
export type Readiness = boolean | StateError;

/**
 * All that a store knows of where its keys are kept. The storage puts what it loads into the
 * store's `Memory`, and calls `Core.refresh` when a key's readiness or status may have changed.
 */
export interface KeyStorage {
  /** Starts to load `key`, if it is stored and not in memory. */
  use(key: string, reason: 'operation' | 'subscription' | 'peek'): void;
  /** Says that a subscription has ended, so that its key may leave memory. */
  unsubscribed(): void;
  /** False if the storage has no interest in what is written to `key`. */
  keeps(key: string): boolean;
  readiness(key: string): Readiness;
  status(key: string): Status;
  /** Runs a transaction whose keys are ready, and ends it once its writes are stored. */
  run(transaction: Transaction, draft: Draft): void;
}
