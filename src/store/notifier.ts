import { StateError, toStateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';

const MAX_ROUNDS = 100;

/** Subscribers that each wake several others would exhaust memory long before round 100. */
const MAX_CHAINED_CALLS = 50_000;

/**
 * Calls users' callbacks one at a time, in order. What a callback causes is queued behind it, so
 * none is ever re-entered, and one that throws stops no other.
 */
export class Notifier {
  readonly errorListeners = new Set<(error: StateError) => void>();
  #queue: [call: () => void, path: string | undefined][] = [];
  #round = 0;
  #pauses = 0;
  #loop: StateError | undefined;

  /**
   * The error for a write to `path`, if the callback that makes it was reached through too long a
   * chain of writes. It is reported once, and stands until the chain has died out.
   */
  loopError(path: Segments): StateError | undefined {
    const isFlooded = this.#round > 2 && this.#queue.length > MAX_CHAINED_CALLS;
    if (!this.#loop && (this.#round > MAX_ROUNDS || isFlooded)) {
      const text = formatPath(path);
      const message = `Subscribers keep writing to each other, last to "${text}". Break the cycle.`;
      this.report((this.#loop = new StateError('loop', message, { path: text })));
    }
    return this.#loop;
  }

  /** Runs `call` now, or as soon as no callback is running and the queue is not paused. */
  send(call: () => void, path?: string): void {
    if (this.#pauses || this.#round) return void this.#queue.push([call, path]);
    this.#round++;
    this.guard(call, path);
    this.#runRounds();
  }

  /** Keeps callbacks back while `work` runs, so that they never meet its half-done state. */
  pauseDuring(work: () => void): void {
    this.#pauses++;
    try {
      work();
    } finally {
      this.#pauses--;
      this.#drain();
    }
  }

  /** Runs foreign code, and reports what it throws. */
  guard(call: () => void, path = ''): void {
    try {
      call();
    } catch (error) {
      const who = path ? `A subscriber of "${path}" threw` : 'A listener threw';
      this.report(toStateError(error, 'value', who, path));
    }
  }

  report(error: StateError): void {
    if (!this.errorListeners.size) console.error(error);
    for (const listener of [...this.errorListeners]) {
      try {
        listener(error);
      } catch (listenerError) {
        console.error(listenerError);
      }
    }
  }

  #drain(): void {
    if (!this.#pauses && !this.#round) this.#runRounds();
  }

  #runRounds(): void {
    while (this.#queue.length) {
      const calls = this.#queue;
      this.#queue = [];
      this.#round++;
      for (const [call, path] of calls) this.guard(call, path);
    }
    this.#round = 0;
    this.#loop = undefined;
  }
}
