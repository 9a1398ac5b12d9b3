import type { StateError } from '../../errors.js';
import { storageError } from '../database/errors.js';
import type { PersistedKey } from '../key-state.js';
import type { PendingTransaction } from './pending.js';

/** The pending transactions of a store, oldest first. */
export class Backlog {
  /** The defaults that keys got as they loaded. They come before all other transactions. */
  readonly #defaults = new Set<PendingTransaction>();
  readonly #others = new Set<PendingTransaction>();

  get all(): PendingTransaction[] {
    return [...this.#defaults, ...this.#others];
  }

  add(pending: PendingTransaction, isDefaults = false): void {
    (isDefaults ? this.#defaults : this.#others).add(pending);
    for (const { key, changesDisk } of pending.operations) {
      key.addPending();
      if (changesDisk || isDefaults) key.changed();
    }
  }

  /** Takes a transaction out and ends it: it is on disk, or with `error` it never will be. */
  finish(pending: PendingTransaction, error?: StateError): void {
    if (!this.#others.delete(pending) && !this.#defaults.delete(pending)) return;
    for (const { key } of pending.operations) key.removePending();
    pending.transaction.end((pending.error = error));
  }

  /** Rejects a transaction that could not be stored. It stays pending, to be tried again. */
  fail(pending: PendingTransaction, cause: unknown): void {
    const { key } = pending.operations[0]!;
    pending.transaction.end((pending.error = key.error ?? storageError(key.name, cause)));
  }

  /**
   * Call when the database transaction that held these has failed. One that was overtaken is given
   * up for good, because another try would store it after a later write.
   */
  markUnsent(transactions: PendingTransaction[], cause: unknown): void {
    for (const pending of transactions) {
      pending.isSent = false;
      if (!pending.isOvertaken) continue;
      this.finish(pending, storageError(pending.operations[0]!.key.name, cause));
      for (const { key } of pending.operations) key.forgetLog();
    }
  }

  touching(keys: Pick<Set<PersistedKey>, 'has'>): PendingTransaction[] {
    return this.all.filter(({ operations }) => operations.some(({ key }) => keys.has(key)));
  }

  /** The unsent transactions that use only `keys`. One that is left out holds back later ones on its keys. */
  sendable(
    keys: Iterable<PersistedKey>,
    mustWait?: (pending: PendingTransaction) => boolean,
  ): PendingTransaction[] {
    const open = new Set(keys);
    return this.all.filter((pending) => {
      const { operations, isSent } = pending;
      if (isSent) return false;
      if (operations.every(({ key }) => open.has(key)) && !mustWait?.(pending)) return true;
      for (const { key } of operations) open.delete(key);
      return false;
    });
  }

  /**
   * Sorts keys into the groups that pending batches tie together, and so must be saved together.
   * A group that awaits a retry is set apart, so that its failure does not stop the others.
   */
  group(keys: Iterable<PersistedKey>): { healthy: PersistedKey[][]; retrying: PersistedKey[][] } {
    const tied = new Map<PersistedKey, PersistedKey[]>();
    const groupOf = (key: PersistedKey): PersistedKey[] =>
      tied.get(key) ?? tied.set(key, [key]).get(key)!;
    for (const { operations } of this.#others) {
      for (let i = 1; i < operations.length; i++) {
        const pair = [groupOf(operations[0]!.key), groupOf(operations[i]!.key)] as const;
        if (pair[0] === pair[1]) continue;
        // The smaller group joins the larger, so that a key moves only a few times.
        const [larger, smaller] = pair[0].length < pair[1].length ? [pair[1], pair[0]] : pair;
        for (const key of smaller) {
          larger.push(key);
          tied.set(key, larger);
        }
      }
    }
    const groups = [...new Set(Array.from(keys, (key) => groupOf(key)))];
    const awaitsRetry = (group: PersistedKey[]): boolean => group.some((key) => key.awaitsRetry);
    return {
      healthy: groups.filter((group) => !awaitsRetry(group)),
      retrying: groups.filter(awaitsRetry),
    };
  }
}
