import type { Cache } from '../cache.js';
import { storageError } from '../database/errors.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import type { PersistedKey } from '../key-state.js';
import { applyReads, type LogRead } from './apply-reads.js';
import type { TabChannel } from './channel.js';
import type { Backlog } from './backlog.js';
import {
  erasedCompanions,
  keysOf,
  linkedByKey,
  patchesByKey,
  type PendingTransaction,
} from './pending.js';
import { readLogs } from './read-logs.js';
import { findUnchecked } from './unusual-leaves.js';

interface CycleContext {
  readonly cache: Cache;
  readonly backlog: Backlog;
  readonly channel: TabChannel;
}

/**
 * Where writes are committed. One database transaction reads what other tabs have stored, runs the
 * pending operations again on top of that, and stores their patches. IndexedDB admits one writer
 * at a time and in turn, so no write is based on a stale value, and no tab starves.
 */
export class CommitCycle {
  /** The keys whose state it may have changed. */
  readonly touched: Set<PersistedKey>;
  /** The keys that it writes, each with what to do once the transaction has committed. */
  readonly written = new Map<PersistedKey, () => void>();
  /** Whether its reads have found records that this tab did not know. */
  hasReadNews = false;
  /** Whether it has failed in a database transaction that other work shared. */
  hasFailedShared = false;
  readonly #keys: readonly PersistedKey[];
  readonly #cache: Cache;
  readonly #backlog: Backlog;
  readonly #channel: TabChannel;
  /** The transactions that a failure rejects. Those made later get a cycle of their own. */
  readonly #tried: Set<PendingTransaction>;
  #sent: PendingTransaction[] = [];
  #hasToldWatchers = false;

  /** `due` are the transactions that were pending when the pass began. */
  constructor(
    keys: readonly PersistedKey[],
    due: readonly PendingTransaction[],
    { cache, backlog, channel }: CycleContext,
  ) {
    this.touched = new Set(keys);
    this.#keys = keys;
    this.#cache = cache;
    this.#backlog = backlog;
    this.#channel = channel;
    this.#tried = new Set(due);
  }

  /** With `expectsNoNews`, it does not wait for its reads before it writes: see `#writeOptimistically`. */
  async run(transaction: DatabaseTransaction, expectsNoNews: boolean): Promise<void> {
    // The writes count as unsent at once, as the page may be left before the next try.
    transaction.onFailure = (cause) => {
      this.#backlog.markUnsent(this.#sent.splice(0), cause);
      this.written.clear();
      this.#hasToldWatchers = false;
      this.hasFailedShared = transaction.isShared;
    };
    if (
      expectsNoNews &&
      transaction.canWrite &&
      this.#keys.every((key) => key.allowsOptimisticWrite)
    ) {
      return this.#writeOptimistically(transaction);
    }
    const reads = await readLogs(this.#keys, this.#cache, transaction);
    this.hasReadNews = reads.some(({ fetched }) => fetched);

    const { core } = this.#cache;
    core.notifier.pauseDuring(() => {
      // A key that was evicted or declared anew during the read has another log now.
      const current = reads.filter(({ key, log }) => key.log === log);
      for (const { key } of current) this.touched.add(key);
      applyReads(current, core, this.#backlog, transaction.canWrite);
      // Operations that waited for a load run now, so that no subscriber sees the key without them.
      this.#cache.refresh([...this.touched]);
      if (transaction.canWrite) this.#planWrites(transaction);
      else this.#planChecks();
    });
    await transaction.write();
  }

  /** Call when the database transaction has committed. */
  confirm(): void {
    // A watcher must have heard of the write by the time that the key's status says `saved`.
    if (!this.#hasToldWatchers) this.#channel.tellWatchers([...this.written.keys()]);
    for (const confirm of this.written.values()) confirm();
    for (const pending of this.#sent) this.#backlog.finish(pending);
    for (const { name } of this.written.keys()) this.#cache.core.emit('commit', name);
    // A write that could not be saved may have been taken back since, which ends its error.
    for (const key of this.touched) if (key.hasBase && key.isSaved) key.saved();
  }

  /** Call when it has failed, and will not be tried again until the next write or flush. */
  abandon(cause: unknown, wasSaving: boolean): void {
    const { core } = this.#cache;
    const failedLoads: LogRead[] = [];
    for (const key of this.#keys) {
      const error = storageError(key.name, cause);
      if (key.isLoading) failedLoads.push({ key, error });
      else if (wasSaving && !key.isIdle) key.saveFailed(error);
      if (key.isLoaded && !key.pending) core.notifier.report(error);
    }
    applyReads(failedLoads, core, this.#backlog, false);
    if (!wasSaving) return;
    for (const pending of this.#backlog.sendable(this.#keys)) {
      if (this.#tried.has(pending)) this.#backlog.fail(pending, cause);
    }
  }

  /**
   * Sends the writes straight behind the check of each log, which saves a round trip. Watchers hear of
   * them at once, so that they can share the transaction.
   */
  async #writeOptimistically(transaction: DatabaseTransaction): Promise<void> {
    for (const { log } of this.#keys) log.check(transaction);
    this.#planWrites(transaction);
    const sending = transaction.write();
    this.#hasToldWatchers = true;
    this.#channel.tellWatchers([...this.written.keys()], transaction);
    await sending;
  }

  /** A transaction that cannot write still ends the operations with which disk turns out to agree. */
  #planChecks(): void {
    const keys = this.#keys.filter((key) => key.hasBase && key.isSaved);
    this.#send(this.#backlog.sendable(keys).filter((pending) => this.#tried.has(pending)));
  }

  #planWrites(transaction: DatabaseTransaction): void {
    const unchecked = new Set(findUnchecked(this.#backlog).flatMap(([pending]) => keysOf(pending)));
    const keys = this.#keys.filter((key) => key.hasBase && !unchecked.has(key));
    // A clear that came during this pass may be a logout, whose mark the next pass must store first.
    const isLateClear = (pending: PendingTransaction): boolean =>
      !this.#tried.has(pending) &&
      pending.operations.some(({ operation }) => operation.access === 'erase');
    const sendable = this.#backlog.sendable(keys, isLateClear);
    for (const pending of sendable) this.#tried.add(pending);
    const patches = patchesByKey(sendable, (operation) => operation.patches);
    const operations = sendable.flatMap((pending) => pending.operations);
    const renewed = new Set(operations.filter(({ renews }) => renews).map(({ key }) => key));
    const linked = linkedByKey(sendable);
    for (const bounds of erasedCompanions(operations.map(({ operation }) => operation))) {
      transaction.plan(undefined, [IDBKeyRange.bound(...bounds)]);
    }
    for (const key of keys) {
      if (!patches.has(key) && !key.needsRepair) continue;
      const { log } = key;
      const append = key.toAppend(key.storablePatches(patches.get(key) ?? []), renewed.has(key));
      const confirm = log.append(transaction, { ...append, linked: [...(linked.get(key) ?? [])] });
      this.written.set(key, () => {
        confirm();
        if (key.log === log) key.saved();
      });
    }
    this.#send(sendable);
  }

  #send(transactions: PendingTransaction[]): void {
    for (const pending of transactions) pending.isSent = true;
    this.#sent = transactions;
  }
}
