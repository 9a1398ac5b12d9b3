import { hasUnusualLeaves } from '../../tree/leaves.js';
import type { Cache } from '../cache.js';
import type { Database } from '../database/connection.js';
import { CONFLICT, type DatabaseTransaction } from '../database/transaction.js';
import type { PersistedKey } from '../key-state.js';
import { applyReads } from './apply-reads.js';
import { TabChannel } from './channel.js';
import { CommitCycle } from './cycle.js';
import { Backlog } from './backlog.js';
import type { PendingTransaction } from './pending.js';
import { checkLeaves } from './unusual-leaves.js';

/**
 * Decides which keys go into which commit cycle, and runs the cycles one after another. A pass
 * serves all that was asked for before it began, so the writes made during one commit share the next.
 */
export class CommitQueue {
  readonly database: Database;
  readonly cache: Cache;
  readonly channel: TabChannel;
  readonly backlog = new Backlog();
  /** While suspended, the queue loads keys and writes nothing. */
  isSuspended = false;
  /** How many tasks are not done yet. */
  openTasks = 0;
  readonly #due = new Set<PersistedKey>();
  readonly #tasks: (() => Promise<void>)[] = [];
  /** The transactions that were pending when the present pass began. */
  #pendingAtStart: readonly PendingTransaction[] = [];
  #retries = false;
  #suspensions = 0;
  /** False while cycles find other tabs' records, or fail. An optimistic write would then be wasted. */
  #expectsNoNews = false;
  #lastPass = Promise.resolve();
  #nextPass: Promise<void> | undefined;

  constructor(database: Database, cache: Cache) {
    this.database = database;
    this.cache = cache;
    this.channel = new TabChannel(database.name);
  }

  /**
   * Asks for keys to be read and, if they are unsaved, written. Resolves after that pass.
   * With `retries`, the pass also takes every key that awaits a retry.
   */
  request(keys: Iterable<PersistedKey>, retries = false): Promise<void> {
    for (const key of keys) this.#due.add(key);
    this.#retries ||= retries;
    return (this.#nextPass ??= this.#lastPass = this.#lastPass.then(() => this.#pass()));
  }

  /** Runs `task` at the start of the next pass, ahead of any load that is asked for later. */
  runTask<T>(task: () => Promise<T>): Promise<T> {
    this.openTasks++;
    return new Promise((resolve, reject) => {
      const run = (): Promise<T> => task().finally(() => this.openTasks--);
      this.#tasks.push(() => run().then(resolve, reject));
      void this.request([]);
    });
  }

  /**
   * Brings into memory what `transaction` has committed to a key's log for a watcher. Where memory was up
   * to date before, that needs no read.
   */
  async takeIn(key: PersistedKey, transaction: DatabaseTransaction): Promise<void> {
    const { cache } = this;
    const isTaken = await this.runTask(async () => {
      const { log } = key;
      if (!key.allowsOptimisticWrite || this.isSuspended || !log.isContinuedBy(transaction))
        return false;
      const fetched = log.fetchFrom(transaction);
      cache.core.notifier.pauseDuring(() => {
        applyReads([{ key, log, fetched }], cache.core, this.backlog, false);
        cache.refresh([key]);
      });
      return true;
    });
    if (!isTaken || key.needsCommit) await this.request([key]);
  }

  /** Stops writing, and aborts the database transaction under way unless that is committing. */
  suspend(): void {
    this.isSuspended = true;
    this.#suspensions++;
    this.database.abortAll();
  }

  async #pass(): Promise<void> {
    this.#nextPass = undefined;
    const tasks = this.#tasks.splice(0);
    const retries = this.#retries;
    this.#pendingAtStart = this.backlog.all;
    if (retries)
      for (const key of this.cache.keys.values()) if (key.awaitsRetry) this.#due.add(key);
    const due = [...this.#due].filter(
      (key) => key.isLoading || (key.isLoaded && !this.isSuspended),
    );
    this.#due.clear();
    this.#retries = false;

    for (const task of tasks) await task();
    if (hasUnusualLeaves) await checkLeaves(this.backlog, this.database, this.cache.core);
    const { healthy, retrying } = this.backlog.group(due);
    if (healthy.length) await this.#runCycle(healthy, true);
    for (const group of retrying) await this.#runCycle([group], retries);
    this.#pendingAtStart = [];
  }

  async #runCycle(groups: PersistedKey[][], mayWrite: boolean): Promise<void> {
    const { cache, database, backlog } = this;
    const keys = groups.flat();
    const saves = mayWrite && !this.isSuspended && keys.some((key) => key.needsCommit);
    const writes = saves && keys.some((key) => key.needsWriting);
    const suspensions = this.#suspensions;
    const cycle = new CommitCycle(keys, this.#pendingAtStart, this);
    const expectsNoNews = this.#expectsNoNews;
    this.#expectsNoNews = false;
    try {
      const mode = writes ? 'readwrite' : 'readonly';
      await database.transact(mode, (transaction) => cycle.run(transaction, expectsNoNews));
      this.#expectsNoNews = !cycle.hasReadNews;
      cycle.confirm();
      this.channel.tellTabs([...cycle.written.keys()]);
    } catch (cause) {
      if (!database.isAvailable) {
        for (const key of cache.keys.values()) {
          key.noDatabase();
          cycle.touched.add(key);
        }
      } else if (suspensions !== this.#suspensions) {
        // `suspend` aborted the cycle. Its keys are asked for again when the page returns.
      } else if (cause === CONFLICT || cycle.hasFailedShared) {
        // The next cycle reads before it writes, and shares its transaction with nothing.
        await this.#runCycle(groups, mayWrite);
      } else if (saves && groups.length > 1) {
        // Each group gets a cycle of its own, so that only the one at fault fails.
        for (const group of groups) await this.#runCycle([group], true);
      } else {
        cache.core.notifier.pauseDuring(() => cycle.abandon(cause, saves));
      }
    }
    const touched = [...cycle.touched];
    cache.refresh(touched);
    // A read can bring up something to write: defaults, a migration or an unload record.
    const unfinished = backlog.group(touched.filter((key) => key.needsCommit)).healthy.flat();
    if (unfinished.length && !this.isSuspended) void this.request(unfinished);
  }
}
