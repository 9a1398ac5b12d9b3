import type { StateError } from '../../errors.js';
import { storageError } from '../database/errors.js';
import type { PersistedKey } from '../key-state.js';
import type { PendingTransaction } from './pending.js';

/** The pending transactions of a store, oldest first. */
export class Outbox {
  readonly all = new Set<PendingTransaction>();

  add(pending: PendingTransaction): void {
    this.all.add(pending);
    for (const { key } of pending.operations) key.pending++;
  }

  /** Puts a transaction in front of all others. */
  addFirst(pending: PendingTransaction): void {
    const later = [...this.all];
    this.all.clear();
    this.add(pending);
    for (const other of later) this.all.add(other);
  }

  /** Takes a transaction out and ends it: it is on disk, or with `error` it never will be. */
  finish(pending: PendingTransaction, error?: StateError): void {
    if (!this.all.delete(pending)) return;
    for (const { key } of pending.operations) key.pending--;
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
    return [...this.all].filter(({ operations }) => operations.some(({ key }) => keys.has(key)));
  }

  /** The unsent transactions that use only `keys`, and that would pass no earlier transaction. */
  sendable(keys: Iterable<PersistedKey>): PendingTransaction[] {
    const open = new Set(keys);
    return [...this.all].filter(({ operations, isSent }) => {
      if (isSent) return false;
      if (operations.every(({ key }) => open.has(key))) return true;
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
    for (const { operations } of this.all) {
      if (operations.length < 2) continue;
      const groups = new Set(operations.map(({ key }) => tied.get(key) ?? key));
      const group = [...new Set([...groups].flat())];
      for (const key of group) tied.set(key, group);
    }
    const groups = [...new Set(Array.from(keys, (key) => tied.get(key) ?? [key]))];
    const awaitsRetry = (group: PersistedKey[]): boolean => group.some((key) => key.awaitsRetry);
    return {
      healthy: groups.filter((group) => !awaitsRetry(group)),
      retrying: groups.filter(awaitsRetry),
    };
  }
}
