import { sharedMap } from '../interop.js';
import type { UntypedStore } from '../store/types.js';
import type { Session } from './session.js';
import { STOPPED, type SyncStatus } from './status.js';

/** The sessions that one key has had in this tab. */
export class KeySessions {
  /** Those that are running, each with the number of `sync()` calls that share it. */
  readonly running = new Map<Session, number>();
  /** Called when `status` may have changed. */
  readonly listeners = new Set<() => void>();
  readonly #onRunning: (isRunning: boolean) => void;
  #latest: Session | undefined;

  constructor(onRunning: (isRunning: boolean) => void) {
    this.#onRunning = onRunning;
  }

  /** The oldest running session, or else the one that began last. */
  get current(): Session | undefined {
    return this.running.keys().next().value ?? this.#latest;
  }

  get status(): SyncStatus {
    return this.current?.status ?? STOPPED;
  }

  add(session: Session): Session {
    const notify = (): void => {
      if (session.isStopped) this.running.delete(session);
      this.#onRunning(this.running.size > 0);
      for (const listener of this.listeners) listener();
    };
    if (this.#latest && this.#latest.address.room !== session.address.room)
      session.clearHistories();
    this.running.set((this.#latest = session), 0);
    session.listeners.add(notify);
    notify();
    return session;
  }
}

const tables = new WeakMap<UntypedStore, Map<string, KeySessions>>();

export function allSessionsOf(store: UntypedStore): Map<string, KeySessions> {
  if (!tables.has(store)) tables.set(store, new Map());
  return tables.get(store)!;
}

export function sessionsOf(store: UntypedStore, key: string): KeySessions {
  const table = allSessionsOf(store);
  // An outbox refuses a key that is in this table.
  const synced = sharedMap<boolean>(store, 'syncedKeys');
  const onRunning = (isRunning: boolean): unknown =>
    isRunning ? synced.set(key, true) : synced.delete(key);
  if (!table.has(key)) table.set(key, new KeySessions(onRunning));
  return table.get(key)!;
}
