import type { StateError } from '../errors.js';
import type { Segments } from '../path/segments.js';
import { writeLeaf } from './leaf-write.js';
import type { Memory } from './memory.js';
import type { Notifier } from './notifier.js';
import type { KeyStorage, Readiness } from './storage.js';
import { Transaction, type Operation } from './transaction.js';
import type { Status } from './types.js';

/** Runs transactions: at once where their keys are in memory, otherwise in call order once they are. */
export class Scheduler {
  /** The derived keys, which are read-only, each with its readiness. */
  readonly claims = new Map<string, Readiness>();
  readonly #memory: Memory;
  readonly #notifier: Notifier;
  readonly #storage: KeyStorage;
  /** In call order. */
  waiting: Transaction[] = [];
  /** The keys that waiting transactions use, and whether any of those transactions writes to the key. */
  readonly awaited = new Map<string, boolean>();
  #isResuming = false;
  #resumeAgain = false;

  constructor(memory: Memory, notifier: Notifier, storage: KeyStorage) {
    this.#memory = memory;
    this.#notifier = notifier;
    this.#storage = storage;
  }

  readiness(key: string): Readiness {
    return this.claims.get(key) ?? this.#storage.readiness(key);
  }

  status(key: string): Status {
    const status = this.#storage.status(key);
    const claim = this.claims.get(key) ?? true;
    if (typeof claim === 'object') status.error = claim;
    status.loading ||= !claim;
    status.saved &&= !(status.durable && this.awaited.get(key));
    return status;
  }

  /** Asks the storage for a key. A derived key is never stored. */
  use(key: string, reason: Parameters<KeyStorage['use']>[1]): void {
    if (!this.claims.has(key)) this.#storage.use(key, reason);
  }

  /** Writes at once and with no transaction, if `writeLeaf` can and the key is only in memory. */
  tryLeafWrite(path: Segments, value: unknown): boolean {
    if (this.awaited.has(path[0]) || this.#isResuming || this.#storage.keeps(path[0])) return false;
    return writeLeaf(this.#memory, this.#notifier, path, value);
  }

  submit(transaction: Transaction): void {
    // Callbacks wait until this transaction is queued, so that their own writes come after it.
    this.#notifier.pauseDuring(() => {
      for (const { path } of transaction.operations) this.use(path[0], 'operation');
      this.#advance(transaction);
      // A call that an updater made had to wait for the updater to return.
      if (this.#resumeAgain) this.resume();
    });
  }

  /** Calls `onTurn` once `keys` are ready, and the transactions that wait for them now have run. */
  takeTurn(keys: string[], onTurn: (error?: StateError) => void): void {
    const operations = keys.map((key): Operation => ({ path: [key], access: 'read', run() {} }));
    const transaction = new Transaction(operations);
    transaction.onEnd = onTurn;
    this.submit(transaction);
  }

  /** Call when a key may have become ready, or have failed. */
  resume(): void {
    this.#resumeAgain = true;
    if (this.#isResuming || this.#memory.isChanging) return;
    // Subscribers are called afterwards, so that their writes come after all waiting transactions.
    this.#notifier.pauseDuring(() => {
      this.#isResuming = true;
      while (this.#resumeAgain) {
        this.#resumeAgain = false;
        const transactions = this.waiting;
        this.waiting = [];
        this.awaited.clear();
        for (const transaction of transactions) this.#advance(transaction);
      }
      this.#isResuming = false;
    });
  }

  /** Runs the transaction, rejects it, or leaves it waiting. */
  #advance(transaction: Transaction): void {
    if (transaction.hasEnded) return;
    let mustWait = this.#memory.isChanging;
    this.#resumeAgain ||= mustWait;
    for (const { path } of transaction.operations) {
      const readiness = this.readiness(path[0]);
      if (typeof readiness === 'object' && !erasesFirst(transaction, path[0]))
        return transaction.end(readiness);
      mustWait ||= !readiness || this.awaited.has(path[0]);
    }
    if (!mustWait) return this.#run(transaction);

    this.waiting.push(transaction);
    for (const { path, access } of transaction.operations) {
      this.awaited.set(path[0], this.awaited.get(path[0]) || access !== 'read');
    }
  }

  #run(transaction: Transaction): void {
    try {
      const cause = { origin: 'local', label: transaction.label } as const;
      this.#memory.change(
        cause,
        (tree) => this.#storage.run(transaction, tree),
        transaction.operations.length > 1 || this.#memory.writeChecks.size > 0,
      );
    } catch (error) {
      transaction.end(error as StateError);
    }
  }
}

function erasesFirst({ operations }: Transaction, key: string): boolean {
  return operations.find(({ path }) => path[0] === key)!.access === 'erase';
}
