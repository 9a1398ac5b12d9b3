import type { Leader, LeaderEvents } from '../leader.js';
import { Backoff } from '../network/backoff.js';
import type { SyncProblem } from '../status.js';
import type { Target } from '../target.js';

/** After this many failed imports, the cause is more likely a new deployment than a poor network. */
const QUIET_FAILURES = 8;

const MISSING: SyncProblem = {
  reason: 'blocked',
  message: 'the page cannot load the rest of its code. If that lasts, load the page again.',
};

/**
 * A leader whose code is loaded when a tab first leads. That code includes Yjs, and is most of
 * sync, so a bundler keeps it out of what a page needs to show its stored data. Edits wait on disk.
 */
export class LazyLeader {
  readonly #backoff = new Backoff();
  readonly #loaded: Promise<Leader>;
  #leader: Leader | undefined;
  #isStopped = false;

  constructor(target: Target, events: LeaderEvents) {
    let failures = 0;
    this.#loaded = new Promise((resolve) => {
      const load = async (): Promise<void> => {
        const engine = await import('../leader.js').catch(() => undefined);
        if (this.#isStopped) return;
        if (engine) return resolve((this.#leader = new engine.Leader(target, events)));
        this.#backoff.retry(() => void load());
        const isLasting = ++failures >= QUIET_FAILURES && globalThis.navigator?.onLine !== false;
        events.onReport({
          state: 'offline',
          pending: true,
          problem: isLasting ? MISSING : undefined,
        });
      };
      void load();
    });
  }

  async catchUp(roundTrip: boolean): Promise<void> {
    await (this.#leader ?? (await this.#loaded)).catchUp(roundTrip);
  }

  async idle(): Promise<void> {
    await (this.#leader ?? (await this.#loaded)).idle();
  }

  reconnect(): void {
    this.#leader?.reconnect();
  }

  stop(): void {
    this.#isStopped = true;
    this.#backoff.reset();
    this.#leader?.stop();
  }
}
