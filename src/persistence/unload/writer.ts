import type { CommitQueue } from '../commit/queue.js';
import { storageError } from '../database/errors.js';
import type { PersistedKey } from '../key-state.js';
import { isSameDatabase, readEpoch } from '../log/epoch.js';
import { UnloadBackup } from './backup.js';
import { createUnloadRecord, hasReceipt, putUnloadRecord, type UnloadRecord } from './record.js';

/** Gets the writes of a leaving page to disk: this page's own, and those that others left behind. */
export class UnloadWriter {
  readonly backup: UnloadBackup;
  readonly #queue: CommitQueue;

  constructor(queue: CommitQueue) {
    this.#queue = queue;
    this.backup = new UnloadBackup(queue.database.name);
  }

  /** Sends all pending transactions at once, as unload records. */
  send(): void {
    const { cache, channel, outbox } = this.#queue;
    const keys = cache.all().filter((key) => key.pending);
    const { healthy, retrying } = outbox.group(keys);
    const sent = Promise.all([healthy.flat(), ...retrying].map((group) => this.#sendGroup(group)));
    // This page may never see the commit. Tabs that read now queue up behind it in IndexedDB.
    channel.announce(keys);
    void this.#queue.runTask(async () => {
      await sent;
      // A commit that had to wait for a connection came after the first announcement.
      channel.announce(keys);
      cache.refresh(keys);
    });
  }

  /** Stores the unload records that other pages could leave only as backups. */
  recover(): void {
    const queue = this.#queue;
    const records = this.backup.list();
    if (!records.length) return;
    const task = async (): Promise<void> => {
      for (const record of records) await this.#restore(record);
      queue.channel.announce();
      void queue.request(queue.cache.keys.values());
    };
    // After a failure the backups stay for the next page, and loads report the database's fault.
    queue.runTask(task).catch(() => {});
  }

  async #restore(record: UnloadRecord): Promise<void> {
    await this.#queue.database.transact('readwrite', async (transaction) => {
      const [isStored, epoch] = await Promise.all([
        hasReceipt(record, transaction.useStore),
        readEpoch(transaction),
      ]);
      // The record's page may have withdrawn it meanwhile, or the database may have been wiped.
      const isWanted = this.backup.has(record) && isSameDatabase(record.epoch ?? epoch, epoch);
      if (!isStored && isWanted) putUnloadRecord(transaction.store, record);
    });
    this.backup.drop(record);
  }

  async #sendGroup(keys: PersistedKey[]): Promise<void> {
    const { cache, outbox } = this.#queue;
    const sent = outbox.sendable(keys);
    if (!sent.length) return;
    const record = createUnloadRecord(sent, cache.core.memory.root);
    for (const earlier of outbox.touching(new Set(keys))) earlier.isOvertaken ||= earlier.isSent;
    for (const pending of sent) pending.isSent = true;
    try {
      await this.#store(record);
      for (const pending of sent) outbox.finish(pending);
      for (const key of keys) {
        key.forgetLog();
        if (!key.pending) key.saved();
      }
    } catch (cause) {
      outbox.markUnsent(sent, cause);
      for (const key of keys) if (key.pending) key.saveFailed(storageError(key.name, cause));
      for (const pending of sent) if (!pending.isOvertaken) outbox.fail(pending, cause);
    }
  }

  async #store(record: UnloadRecord): Promise<void> {
    const { database } = this.#queue;
    const committed = database.transact('readwrite', (transaction) => {
      putUnloadRecord(transaction.store, record);
      transaction.commitNow();
    });
    // The backup comes second, so that a tab which sees it queues up behind the transaction.
    this.backup.keep(record);
    try {
      await committed.finally(() => this.backup.drop(record));
    } catch (error) {
      // Another tab may have stored the backup, and then the write has not failed.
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
