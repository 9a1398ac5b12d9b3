import type { StateError } from '../errors.js';
import { Persistence } from '../persistence/persistence.js';
import { Calls } from './dispatcher.js';
import { Defaults } from './defaults.js';
import { Memory } from './memory.js';
import { Notifier } from './notifier.js';
import { Scheduler } from './scheduler.js';
import { Statuses } from './statuses.js';
import { childName } from './subscriptions.js';
import type { Status } from './types.js';

/** The parts of one store, wired together. */
export class Core {
  readonly closing = new AbortController();
  readonly notifier = new Notifier();
  readonly memory = new Memory(this.notifier);
  readonly defaults = new Defaults();
  readonly statuses = new Statuses(this.notifier, (key) => this.#statusOf(key));
  readonly persistence: Persistence;
  readonly scheduler: Scheduler;
  readonly calls: Calls;

  constructor(name: string | undefined) {
    const { memory, notifier } = this;
    this.persistence = new Persistence(name, {
      root: memory.root,
      change: (cause, work) => notifier.hold(() => memory.change(cause, work)),
      isChanging: () => memory.isChanging,
      hold: (work) => notifier.hold(work),
      defaultOf: (key) => this.defaults.at([key]),
      keysInUse: (name) => this.#keysInUse(name),
      isAwaited: (key) => this.scheduler.awaited.has(key),
      isSubscribed: (key) => this.subscribersOf(key) > 0,
      refresh: (keys) => this.refresh(keys),
      refreshStatus: (key) => this.statuses.refresh(key),
      report: (error) => notifier.report(error),
    });
    this.scheduler = new Scheduler(memory, notifier, this.persistence);
    this.calls = new Calls(this.scheduler, notifier, this.closing.signal);
  }

  subscribersOf(key: string): number {
    return this.memory.branches.children?.get(childName(key))?.count ?? 0;
  }

  /** Call when keys may have become ready, failed or been saved. */
  refresh(keys: Iterable<string>): void {
    this.notifier.hold(() => {
      this.scheduler.resume();
      for (const key of keys) this.statuses.refresh(key);
    });
  }

  #keysInUse(name: string): string[] {
    const { root, branches } = this.memory;
    const keys = name.includes('*')
      ? [...Object.keys(root), ...Array.from(branches.children?.keys() ?? [], String)]
      : [name];
    return keys.filter(
      (key) => (key in root || this.subscribersOf(key)) && !this.scheduler.claims.has(key),
    );
  }

  #statusOf(key: string): Status {
    const status = this.persistence.status(key);
    const claim: boolean | StateError = this.scheduler.claims.get(key) ?? true;
    if (typeof claim === 'object') status.error = claim;
    status.loading ||= !claim;
    status.saved &&= !(status.durable && this.scheduler.awaited.get(key));
    return status;
  }
}
