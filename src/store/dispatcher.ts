import { StateError, toStateError } from '../errors.js';
import { formatPath, pathText } from '../path/format.js';
import { parsePath } from '../path/parse.js';
import type { Path, Segments } from '../path/segments.js';
import { typeOf } from '../tree/nodes.js';
import type { Notifier } from './notifier.js';
import { write } from './operations.js';
import type { Scheduler } from './scheduler.js';
import { Transaction, type Operation, type Run } from './transaction.js';

type Access = Operation['access'];

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- it takes whatever users pass
type Take<A> = (argument: any, path: Segments) => A;

/** The calls that a running `batch` has made, and the first error among them. */
interface Batch {
  readonly calls: Transaction[];
  error?: StateError;
}

function ignore(): void {}

/** Turns calls into transactions and promises. Nothing here throws: a bad call rejects. */
export class Dispatcher {
  /** The keys that refuse writes, each with the reason. They can still be cleared, and get defaults. */
  readonly readOnly = new Map<string, string>();
  readonly #scheduler: Scheduler;
  readonly #notifier: Notifier;
  readonly #closed: AbortSignal;
  #batch: Batch | undefined;
  #label: string | undefined;

  constructor(scheduler: Scheduler, notifier: Notifier, closed: AbortSignal) {
    this.#scheduler = scheduler;
    this.#notifier = notifier;
    this.#closed = closed;
  }

  get isBatching(): boolean {
    return this.#batch !== undefined;
  }

  /** Gives `label` to the transactions that `work` makes. */
  labelled<T>(label: string, work: () => T): T {
    const outer = this.#label;
    this.#label = label;
    try {
      return work();
    } finally {
      this.#label = outer;
    }
  }

  /** Fails a call, and with it the batch that it is part of. */
  refuse(error: StateError): Promise<never> {
    const promise = Promise.reject(error);
    if (this.#batch) this.#batch.error ??= error;
    // No unhandled rejection: a batch's own promise has the error, and a loop is reported already.
    if (this.#batch || error.code === 'loop') promise.catch(ignore);
    return promise;
  }

  batch(writes: () => unknown): Promise<void> {
    const outer = this.#batch;
    const batch: Batch = (this.#batch = { calls: [] });
    try {
      if (typeOf(writes) === 'AsyncFunction') {
        throw new StateError('value', 'batch() cannot wait. Await first, then batch the writes.');
      }
      writes();
    } catch (error) {
      batch.error = toStateError(error, 'value', 'The function given to batch() threw');
    }
    this.#batch = outer;

    const { calls, error } = batch;
    if (error) {
      for (const call of calls) call.end(error);
      return this.refuse(error);
    }
    const operations: Operation[] = [];
    let sharedLabel = calls[0]?.label;
    for (const call of calls) {
      for (const operation of call.operations) operations.push(operation);
      if (call.label !== sharedLabel) sharedLabel = undefined;
    }
    const transaction = new Transaction(operations, this.#label ?? sharedLabel);
    transaction.inner = calls;
    return this.#submit(transaction);
  }

  /** Makes the transaction of one call. `take` checks or copies the argument first. */
  call<T, A>(
    path: Path,
    access: Access,
    run: Run<A>,
    argument?: unknown,
    take?: Take<A>,
  ): Promise<T> {
    let operation: Operation;
    let writtenPath: string | undefined;
    try {
      const segments = parsePath(path);
      if (access === 'erase' && segments.length > 1) access = 'write';
      this.#checkAllowed(segments, access);
      argument = take?.(argument, segments);
      if (access !== 'read') writtenPath = pathText(path);
      const isLoneWrite = run === write && !this.#batch && !this.#label;
      if (isLoneWrite && this.#scheduler.tryLeafWrite(segments, argument))
        return Promise.resolve({ key: writtenPath, data: argument } as T);
      operation = { path: segments, access, run: run as Run<unknown>, argument, result: undefined };
    } catch (error) {
      return this.refuse(toStateError(error, 'value', 'A getter in the value threw'));
    }
    const transaction = new Transaction([operation], this.#label);
    transaction.writtenPath = writtenPath;
    return this.#submit(transaction);
  }

  #submit<T>(transaction: Transaction): Promise<T> {
    if (this.#batch) {
      this.#batch.calls.push(transaction);
      return transaction.promiseInBatch();
    }
    // Subscribers are called inside `submit`, and their writes must not get this label.
    const label = this.#label;
    this.#label = undefined;
    this.#scheduler.submit(transaction);
    this.#label = label;
    return transaction.promise();
  }

  #checkAllowed(segments: Segments, access: Access): void {
    if (this.#closed.aborted)
      throw refusal('storage', segments, 'its store is closed. Make a new one');
    if (access === 'read') return;
    if (this.#scheduler.claims.has(segments[0])) {
      throw refusal('readonly', segments, 'its key is derived. Write to its sources');
    }
    const reason = access === 'write' && this.readOnly.get(segments[0]);
    if (reason) throw refusal('readonly', segments, reason);
    const loop = this.#notifier.loopError(segments);
    if (loop) throw loop;
  }
}

function refusal(code: StateError['code'], segments: Segments, reason: string): StateError {
  const path = formatPath(segments);
  return new StateError(code, `The operation on "${path}" was refused: ${reason}.`, { path });
}
