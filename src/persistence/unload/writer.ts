import type { Transaction } from '../../store/transaction.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import { erasedCompanions, patchesByKey } from '../commit/pending.js';
import type { CommitQueue } from '../commit/queue.js';
import { storageError } from '../database/errors.js';
import type { PersistedKey } from '../key-state.js';
import { isSameDatabase, readEpoch } from '../log/epoch.js';
import type { Bounds } from '../log/format.js';
import { unloadPatches } from './patches.js';
import { createUnloadRecord, hasReceipt, putUnloadRecord, type UnloadRecord } from './record.js';
import { Spares } from './spares.js';
import { takeWaiting } from './waiting.js';

/** A `clear()` of many keys that has not been committed. */
export interface Erasure {
  /** The records that it deletes. Missing where only a list of the keys could tell. */
  readonly bounds: Bounds[] | undefined;
  /** Set when an unload record has taken it over. */
  sent?: Promise<void>;
}

/** Gets the writes of a leaving page to disk: this page's own, and those that others left behind. */
export class UnloadWriter {
  readonly spares: Spares;
  readonly erasures = new Set<Erasure>();
  readonly #queue: CommitQueue;
  /** For a postponed key, the latest record that it waits for. */
  readonly #postponed = new WeakMap<PersistedKey, UnloadRecord>();

  constructor(queue: CommitQueue) {
    this.#queue = queue;
    this.spares = new Spares(queue.database.name);
  }

  /** Sends all that is unsaved at once, as unload records, in the order in which it was asked for. */
  send(): void {
    const { cache, channel, backlog } = this.#queue;
    const erasures = [...this.erasures].filter((erasure) => !erasure.sent && erasure.bounds);
    for (const erasure of erasures) {
      erasure.sent = this.#store(createUnloadRecord(new Map(), erasure.bounds));
    }
    const keys = cache.all().filter((key) => key.pending);
    const { healthy, retrying } = backlog.group(keys);
    const groups = [healthy.flat(), ...retrying];
    const sent = groups.map((group) => this.#sendPending(group, erasures.length > 0));
    const [transactions, patches] = takeWaiting(cache);
    if (transactions.length) sent.push(this.#sendWaiting(transactions, patches));

    const written = erasures.length ? undefined : [...keys, ...patches.keys()];
    // This page may never see the commit. Tabs that read now queue up behind it in IndexedDB.
    channel.announce(written);
    void this.#queue.runTask(async () => {
      await Promise.allSettled([...sent, ...erasures.map((erasure) => erasure.sent)]);
      // A commit that had to wait for a connection came after the first announcement.
      channel.announce(written);
      cache.refresh(keys);
    });
  }

  /** Stores the unload records that other pages could leave only as spares. */
  recover(): void {
    const queue = this.#queue;
    const records = this.spares.list();
    if (!records.length) return;
    const task = async (): Promise<void> => {
      for (const record of records) await this.#restore(record);
      queue.channel.announce();
      void queue.request(queue.cache.keys.values());
    };
    // After a failure the spares stay for the next page, and loads report the database's fault.
    queue.runTask(task).catch(() => {});
  }

  async #restore(record: UnloadRecord): Promise<void> {
    await this.#queue.database.transact('readwrite', async (transaction) => {
      const [isStored, epoch] = await Promise.all([
        hasReceipt(record, transaction.useStore),
        readEpoch(transaction),
      ]);
      // The record's page may have withdrawn it meanwhile, or the database may have been wiped.
      const isWanted = this.spares.has(record) && isSameDatabase(record.epoch ?? epoch, epoch);
      if (!isStored && isWanted) putUnloadRecord(transaction.store, record);
    });
    this.spares.drop(record);
  }

  /**
   * The transactions stay in the scheduler. If the page lives to see their keys load, they end as
   * stored or, where the record has failed, run as usual. Until that is known, the loads must wait.
   */
  async #sendWaiting(
    transactions: Transaction[],
    patches: Map<PersistedKey, TolerantPatch[]>,
  ): Promise<void> {
    const record = createUnloadRecord(
      patches,
      erasedCompanions(transactions.flatMap(({ operations }) => operations)),
    );
    for (const key of patches.keys()) {
      key.postpone();
      this.#postponed.set(key, record);
    }
    const isStored = await this.#store(record).then(
      () => true,
      () => false,
    );
    for (const transaction of transactions) transaction.isStored = isStored;
    const keys = [...patches.keys()].filter((key) => this.#postponed.get(key) === record);
    for (const key of keys) key.load();
    void this.#queue.request(keys);
  }

  async #sendPending(keys: PersistedKey[], isErased: boolean): Promise<void> {
    const { cache, backlog } = this.#queue;
    const sent = backlog.sendable(keys);
    if (!sent.length) return;
    const { root } = cache.core.memory;
    const record = createUnloadRecord(
      patchesByKey(sent, (pending) => unloadPatches(pending, root[pending.key.name], isErased)),
      erasedCompanions(
        sent.flatMap(({ operations }) => operations.map(({ operation }) => operation)),
      ),
    );
    for (const earlier of backlog.touching(new Set(keys))) earlier.isOvertaken ||= earlier.isSent;
    for (const pending of sent) pending.isSent = true;
    try {
      await this.#store(record);
      for (const pending of sent) backlog.finish(pending);
      for (const key of keys) {
        key.forgetLog();
        if (!key.pending) key.saved();
        cache.core.emit('commit', key.name);
      }
    } catch (cause) {
      backlog.markUnsent(sent, cause);
      for (const key of keys) if (key.pending) key.saveFailed(storageError(key.name, cause));
      for (const pending of sent) if (!pending.isOvertaken) backlog.fail(pending, cause);
    }
  }

  async #store(record: UnloadRecord): Promise<void> {
    const { database } = this.#queue;
    const committed = database.transact('readwrite', (transaction) => {
      putUnloadRecord(transaction.store, record);
      transaction.commitNow();
    });
    // The spare comes second, so that a tab which sees it queues up behind the transaction.
    this.spares.keep(record);
    try {
      await committed.finally(() => this.spares.drop(record));
    } catch (error) {
      // Another tab may have stored the spare, and then the write has not failed.
      const isStored = await database.transact('readonly', (transaction) => {
        const receipt = hasReceipt(record, transaction.useStore);
        // A transaction that is committing cannot be aborted by another `pagehide`.
        transaction.commitNow();
        return receipt;
      });
      if (!isStored) throw error;
    }
  }
}
