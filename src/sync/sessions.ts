import type { UntypedStore } from '../store/types.js';
import type { Session } from './session.js';
import { STOPPED, type SyncStatus } from './status.js';

/** The sessions that one key has had in this tab. */
export class KeySessions {
  /** Those that are running, each with the number of `sync()` calls that share it. */
  readonly running = new Map<Session, number>();
  /** Called when `status` may have changed. */
  readonly listeners = new Set<() => void>();
  #latest: Session | undefined;

  /** That of the oldest running session, or else of the one that began last. */
  get status(): SyncStatus {
    return (this.running.keys().next().value ?? this.#latest)?.status ?? STOPPED;
  }

  add(session: Session): Session {
    const notify = (): void => {
      if (session.isStopped) this.running.delete(session);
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

export function sessionsOf(store: UntypedStore, key: string): KeySessions {
  if (!tables.has(store)) tables.set(store, new Map());
  const table = tables.get(store)!;
  if (!table.has(key)) table.set(key, new KeySessions());
  return table.get(key)!;
}
