import type { StateError } from '../errors.js';
import type { Persistence } from '../persistence/persistence.js';
import type { Transaction, Operation } from './transaction.js';
import type { Memory } from './memory.js';
import type { Notifier } from './notifier.js';

/** Runs jobs: at once where their keys are in memory, otherwise in call order once they are. */
export class Scheduler {
  /** The read-only keys, each with what a read of it would do now. */
  readonly claims = new Map<string, boolean | StateError>();
  readonly #memory: Memory;
  readonly #notifier: Notifier;
  readonly #persistence: Persistence;
  #waiting: Transaction[] = [];
  /** The keys that waiting jobs use, and whether any of those jobs writes to the key. */
  readonly awaited = new Map<string, boolean>();
  #isResuming = false;
  #resumeAgain = false;

  constructor(memory: Memory, notifier: Notifier, persistence: Persistence) {
    this.#memory = memory;
    this.#notifier = notifier;
    this.#persistence = persistence;
  }

  readiness(key: string): boolean | StateError {
    return this.claims.get(key) ?? this.#persistence.readiness(key);
  }

  submit(job: Transaction): void {
    // No callback runs before the job has its place, or it could slip a later one in front.
    this.#notifier.hold(() => {
      for (const { path } of job.operations) {
        if (!this.claims.has(path[0])) this.#persistence.use(path[0], true);
      }
      this.#advance(job);
      // A job that an updater made could not run inside the updater's own.
      if (this.#resumeAgain) this.resume();
    });
  }

  /** Takes a turn behind the jobs that are waiting for `keys`, without doing anything to them. */
  takeTurn(keys: string[], outcome: Pick<Transaction, 'resolve' | 'reject'>): void {
    const operations = keys.map((key): Operation => ({ path: [key], access: 'read', run() {} }));
    this.submit({ operations, ...outcome });
  }

  /** Call when a key may have become ready, or have failed. */
  resume(): void {
    this.#resumeAgain = true;
    if (this.#isResuming || this.#memory.isChanging) return;
    // Subscribers hear afterwards, so that what they write lines up behind all that waited.
    this.#notifier.hold(() => {
      this.#isResuming = true;
      while (this.#resumeAgain) {
        this.#resumeAgain = false;
        const jobs = this.#waiting;
        this.#waiting = [];
        this.awaited.clear();
        for (const job of jobs) this.#advance(job);
      }
      this.#isResuming = false;
    });
  }

  /** Runs the job, rejects it, or leaves it waiting. */
  #advance(job: Transaction): void {
    let mustWait = this.#memory.isChanging;
    this.#resumeAgain ||= mustWait;
    for (const { path } of job.operations) {
      const readiness = this.readiness(path[0]);
      if (typeof readiness === 'object' && !erasesFirst(job, path[0])) return job.reject(readiness);
      mustWait ||= !readiness || this.awaited.has(path[0]);
    }
    if (!mustWait) return this.#run(job);

    this.#waiting.push(job);
    for (const { path, access } of job.operations) {
      this.awaited.set(path[0], this.awaited.get(path[0]) || access !== 'read');
    }
  }

  #run(job: Transaction): void {
    try {
      const cause = { origin: 'local', label: job.label } as const;
      this.#memory.change(
        cause,
        (draft) => this.#persistence.run(job, draft),
        job.operations.length > 1,
      );
    } catch (error) {
      job.reject(error as StateError);
    }
  }
}

function erasesFirst({ operations }: Transaction, key: string): boolean {
  return operations.find(({ path }) => path[0] === key)!.access === 'erase';
}
