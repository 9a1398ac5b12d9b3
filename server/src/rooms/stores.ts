import { createStore, StateError, type Store } from '../../../src/core.js';
import { messageOf } from '../errors.js';
import type { RoomName } from '../names.js';
import type { OpenOptions, Room } from '../types.js';
import { checkedRoomName, type RoomContext } from './catalog.js';
import { compactRoom, exportRoom, purgeRoom, restoreRoom } from './operations.js';
import { RoomStorage } from './room-storage.js';

/** In milliseconds: a store without subscribers is closed after this long without a call. */
const IDLE_TIME = 5000;

const CALLS = [
  'read',
  'write',
  'update',
  'merge',
  'add',
  'remove',
  'move',
  'where',
  'has',
  'keys',
  'batch',
] as const;

interface Subscription {
  readonly args: Parameters<Store['sub']>;
  stop(): void;
}

/** The store of one room, while it is in use. */
class Session {
  readonly #open: () => RoomStorage;
  readonly #log: (message: string) => void;
  readonly #timer: NodeJS.Timeout;
  readonly #calls = new Set<Promise<unknown>>();
  readonly #subscriptions = new Set<Subscription>();
  #storage!: RoomStorage;
  #store!: Store;

  constructor(context: RoomContext, room: RoomName, options: OpenOptions, onIdle: () => void) {
    this.#open = () => new RoomStorage(context, room, options, () => this.#renew());
    this.#log = (message) => context.log(`The store of ${JSON.stringify(room.room)}: ${message}`);
    this.#begin();
    const check = (): unknown => this.#calls.size || this.#subscriptions.size || onIdle();
    this.#timer = setTimeout(check, IDLE_TIME).unref();
  }

  call(method: (typeof CALLS)[number], args: unknown[]): Promise<unknown> {
    const result = (this.#store[method] as (...args: unknown[]) => Promise<unknown>)(...args);
    const ended = Promise.allSettled([result]).then(() => {
      this.#calls.delete(ended);
      this.#timer.refresh();
    });
    this.#calls.add(ended);
    return result;
  }

  sub(...args: Subscription['args']): () => void {
    const subscription = { args, stop: this.#store.sub(...args) };
    const signal = args[2]?.signal;
    const end = (): void => {
      subscription.stop();
      signal?.removeEventListener('abort', end);
      this.#subscriptions.delete(subscription);
      this.#timer.refresh();
    };
    signal?.addEventListener('abort', end);
    if (!signal?.aborted) this.#subscriptions.add(subscription);
    return end;
  }

  async close(): Promise<void> {
    await Promise.all(this.#calls);
    clearTimeout(this.#timer);
    this.#storage.close();
  }

  #begin(): void {
    this.#storage = this.#open();
    this.#store = createStore({ storage: this.#storage });
    this.#store.onError((error) => this.#log(messageOf(error)));
  }

  /** A store keeps a write that has failed. Here it is gone once it has been rejected. */
  #renew(): void {
    const old = this.#storage;
    void Promise.all(this.#calls).then(() => old.close());
    this.#begin();
    for (const subscription of this.#subscriptions) {
      const [path, callback, options] = subscription.args;
      subscription.stop();
      subscription.stop = this.#store.sub(path, callback, { ...options, immediate: true });
    }
  }
}

/** The stores on the server. */
export class Stores {
  readonly #context: RoomContext;
  readonly #sessions = new Map<string, Session>();
  #isClosed = false;

  constructor(context: RoomContext) {
    this.#context = context;
  }

  open(given: string, options: OpenOptions = {}): Room {
    const context = this.#context;
    const room = checkedRoomName(given, context.prefix);
    for (const [key, version] of Object.entries(options.versions ?? {})) {
      if (Number.isSafeInteger(version) && version > 0) continue;
      throw new Error(`The version of "${key}" must be a whole number from 1.`);
    }
    const session = (): Session => this.#session(room, options);
    const operation =
      <Args extends unknown[], T>(run: (...args: [RoomContext, RoomName, ...Args]) => Promise<T>) =>
      async (...args: Args): Promise<T> => {
        this.#checkOpen();
        const result = await run(context, room, ...args);
        // The room's store has taken the change in by then.
        await new Promise(setImmediate);
        return result;
      };
    const calls = CALLS.map((method) => [
      method,
      (...args: unknown[]) =>
        this.#isClosed ? Promise.reject(closedError()) : session().call(method, args),
    ]);
    return {
      ...Object.fromEntries(calls),
      sub: (...args: Subscription['args']) => session().sub(...args),
      export: operation(exportRoom),
      restore: operation(restoreRoom),
      purge: operation(purgeRoom),
      compact: operation(compactRoom),
    } as Room;
  }

  /** Resolves when the calls that have begun have ended. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(Array.from(this.#sessions.values(), (session) => session.close()));
    this.#sessions.clear();
  }

  #checkOpen(): void {
    if (this.#isClosed) throw closedError();
  }

  #session(room: RoomName, options: OpenOptions): Session {
    this.#checkOpen();
    const id = JSON.stringify([room.path, options.versions]);
    const known = this.#sessions.get(id);
    if (known) return known;
    const session: Session = new Session(this.#context, room, options, () => {
      if (this.#sessions.get(id) === session) this.#sessions.delete(id);
      void session.close();
    });
    this.#sessions.set(id, session);
    return session;
  }
}

function closedError(): StateError {
  return new StateError('storage', 'The sync server is closed.');
}
