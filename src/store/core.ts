import type { StoreEvents } from '../interop.js';
import { Defaults } from './defaults.js';
import { Dispatcher } from './dispatcher.js';
import { Memory } from './memory.js';
import { Notifier } from './notifier.js';
import { Scheduler } from './scheduler.js';
import { Statuses } from './statuses.js';
import type { KeyStorage } from './storage.js';
import { childName } from './subscriptions.js';

/** The parts of one store, wired together. */
export class Core<S extends KeyStorage = KeyStorage> {
  readonly closing = new AbortController();
  readonly notifier = new Notifier();
  readonly memory = new Memory(this.notifier);
  readonly defaults = new Defaults();
  readonly events: StoreEvents = { load: new Set(), commit: new Set(), erase: new Set() };
  readonly storage: S;
  readonly scheduler: Scheduler;
  readonly statuses: Statuses;
  readonly dispatcher: Dispatcher;

  constructor(createStorage: (core: Core) => S) {
    this.storage = createStorage(this);
    this.scheduler = new Scheduler(this.memory, this.notifier, this.storage);
    this.statuses = new Statuses(this.notifier, this.scheduler);
    this.dispatcher = new Dispatcher(this.scheduler, this.notifier, this.closing.signal);
  }

  /** Tells the listeners of an event at once. They only take note, as observers do. */
  emit(event: keyof StoreEvents, name: string): void {
    for (const listener of [...this.events[event]]) this.notifier.guard(() => listener(name));
  }

  subscribersOf(key: string): number {
    return this.memory.subscriptions.children?.get(childName(key))?.count ?? 0;
  }

  /** Runs the transactions that waited for these keys, and tells listeners of their status. */
  refresh(keys: Iterable<string>): void {
    this.notifier.pauseDuring(() => {
      this.scheduler.resume();
      for (const key of keys) this.statuses.refresh(key);
    });
  }
}
