import { StateError } from '../errors.js';
import { internalsOf, sharedMap } from '../interop.js';
import type { SyncHooks } from '../api/sync-hooks.js';
import type { Pattern } from '../path/segments.js';
import type { Declaration } from '../store/persist-options.js';
import type { Status, UntypedStore } from '../store/types.js';
import { isRoomName, type RoomAddress } from './address.js';
import { claim } from './disk/claim.js';
import { Login } from './disk/login.js';
import { Backoff } from './network/backoff.js';
import { syncError, type Report, type SyncStatus } from './status.js';
import { TabGroup } from './tabs/group.js';
import type { Target, Token } from './target.js';

export function checkDeclaration(key: string, declaration: Declaration | undefined): void {
  const option = declaration?.ttl ? 'ttl' : declaration?.scope && "scope: 'tab'";
  if (option) throw syncError(key, `a key with ${option} cannot be synced. Remove that option.`);
}

/** The sync of one key with one room, in one tab, from the `sync()` call until it stops. */
export class Session {
  status: SyncStatus = Object.freeze({
    state: 'connecting',
    pending: false,
    readOnly: false,
    error: undefined,
  });
  /** Called after each change of `status`. */
  readonly listeners = new Set<() => void>();
  readonly address: RoomAddress;
  counters: readonly Pattern[] = [];
  token: () => Token | undefined;

  readonly #store: UntypedStore;
  readonly #hooks: SyncHooks;
  readonly #target: Target;
  readonly #group: TabGroup;
  readonly #stopping = new AbortController();
  readonly #backoff = new Backoff();
  #report: Report = { state: 'connecting', pending: false, readOnly: false };
  #hasStarted = false;
  #isAway = false;
  /** How many writes this tab has begun, and how many of them the leader's report covers. */
  #writes = 0;
  #coveredWrites = 0;

  constructor(
    store: UntypedStore,
    hooks: SyncHooks,
    key: string,
    address: RoomAddress,
    token: () => Token | undefined,
  ) {
    this.address = address;
    this.token = token;
    this.#store = store;
    this.#hooks = hooks;
    this.#target = {
      key,
      address,
      disk: hooks.disk!,
      login: new Login(),
      settings: () => {
        const declaration = internalsOf(store).declarationOf(key)!;
        checkDeclaration(key, declaration);
        const { version, exclude } = declaration;
        return { version, rules: { exclude, counters: this.counters } };
      },
      defaults: () => hooks.defaultsOf(key),
      token: () => this.token(),
      saved: () => this.#saved(),
    };
    const name = `statekeep-sync:${JSON.stringify([store.name, key, address.room])}`;
    this.#group = new TabGroup(name, this.#target, {
      onReport: (report) => this.#update(report),
      onEnd: (error) => (error ? this.stop(error) : this.#logOut()),
    });
    this.#listen();
    void this.#start();
  }

  get isStopped(): boolean {
    return this.#stopping.signal.aborted;
  }

  /** Gives up with a rejection once `isAbandoned` holds. It is asked when `listeners` are called. */
  async settled(isAbandoned: () => boolean): Promise<void> {
    const { key, disk } = this.#target;
    let isCaughtUp = false;
    if (!this.isStopped) await this.#saved();
    await new Promise<void>((resolve, reject) => {
      const check = (): void => {
        const { state, pending, readOnly, error } = this.status;
        const isSynced = isCaughtUp && state === 'synced';
        if (this.isStopped || isAbandoned()) reject(error ?? syncError(key, 'it has stopped.'));
        else if (isSynced && !pending) resolve();
        else if (isSynced && readOnly && this.#report.pending) reject(error);
        else return;
        this.listeners.delete(check);
      };
      this.listeners.add(check);
      check();
      void this.#group.catchUp(true).then(() => {
        isCaughtUp = true;
        check();
      });
    });
    await disk.refresh(key);
  }

  /** Call when the token has changed. Only the leader's token is used, so this tab then leads. */
  reconnect(): void {
    this.#group.reconnect();
    this.#group.takeOver();
  }

  stop(error?: StateError, pending = this.status.pending): void {
    if (this.isStopped) return;
    this.#stopping.abort();
    this.#backoff.reset();
    this.#group.leave();
    if (this.status.readOnly) this.#hooks.readOnly.delete(this.#target.key);
    this.#publish({ state: 'stopped', pending, readOnly: false, error }, !!error);
  }

  /** Undo must not bring one user's data back for the next. This waits for a `clear` that is under way. */
  clearHistories(): void {
    const table = sharedMap<Set<() => void>>(this.#store, 'historyClears');
    queueMicrotask(() => table.get(this.#target.key)?.forEach((clear) => clear()));
  }

  readonly #logOut = (): void => {
    this.clearHistories();
    this.stop(undefined, false);
  };

  #listen(): void {
    const { key, disk } = this.#target;
    const { closed, observe } = internalsOf(this.#store);
    const { signal } = this.#stopping;
    const on = (type: string, listener: () => void): void =>
      globalThis.addEventListener?.(type, listener, { capture: true, signal });
    for (const type of ['pagehide', 'freeze']) on(type, () => this.#setAway(true));
    for (const type of ['pageshow', 'resume']) on(type, () => this.#setAway(false));
    for (const type of ['online', 'offline']) on(type, () => this.#group.reconnect());
    on('visibilitychange', () => document.hidden || this.#group.takeOver());
    closed.addEventListener('abort', () => this.stop(), { signal });
    disk.clearListeners.add(this.#logOut);

    const onWritten = (keys?: readonly string[]): void => void (keys ?? this.#checkLogin());
    disk.watchers.add(onWritten);
    const ends = [
      () => disk.clearListeners.delete(this.#logOut),
      () => disk.watchers.delete(onWritten),
      // The key stays in memory, so that the store migrates it and folds in its unload records.
      observe([key], () => {}),
      this.#store.onStatus([key], (status) => this.#onStoreStatus(status)),
    ];
    signal.addEventListener('abort', () => ends.forEach((end) => end()));
  }

  /** Its first two reads are asked for during the `sync()` call, so they keep the order of calls. */
  async #start(): Promise<void> {
    const { key, address, disk, login } = this.#target;
    try {
      const [isOver, value] = await Promise.all([
        disk.transact('readwrite', (transaction) => login.isOver(transaction)),
        this.#store.read([key]),
      ]);
      if (isOver === undefined) throw syncError(key, 'IndexedDB is not available.');
      if (!isRoomName(address)) {
        throw syncError(key, "the room's name is too long, or could be taken for a file's path.");
      }
      if (!this.isStopped) await this.#saved();
      const state = !this.isStopped && (await claim(this.#target, value));
      if (this.isStopped) return;
      if (!state) return this.#logOut();
      this.#hasStarted = true;
      this.#update({
        state: 'connecting',
        pending: !!state.hasUnsent,
        readOnly: !!state.isReadOnly,
      });
      if (!this.#isAway && !this.isStopped) this.#group.enter();
    } catch (cause) {
      const { code, message } = cause as StateError;
      if (code === 'sync') return this.stop(cause as StateError);
      if (code !== 'storage' && code !== 'quota') return this.stop(syncError(key, message, cause));
      // One failure is not reported: a page that is leaving aborts its transactions.
      const problem = this.#report.state === 'offline' ? { message } : undefined;
      this.#update({ ...this.#report, state: 'offline', problem });
      if (!this.isStopped) this.#backoff.retry(() => void this.#start());
    }
  }

  async #saved(): Promise<void> {
    const { key, disk } = this.#target;
    // This takes its turn behind the writes that wait for the key to load.
    await this.#store.has([key]);
    await disk.refresh(key);
    if (!this.#store.status([key]).saved) await this.#store.flush();
  }

  async #checkLogin(): Promise<void> {
    const { disk, login } = this.#target;
    const check = disk.transact('readwrite', (transaction) => login.isOver(transaction));
    // If this read fails, the check that each step makes still holds.
    if (await check.catch(() => false)) this.#logOut();
  }

  #setAway(isAway: boolean): void {
    if (isAway === this.#isAway) return;
    this.#isAway = isAway;
    if (!this.#hasStarted) return;
    if (isAway) this.#group.leave();
    else this.#group.enter();
    if (!isAway) void this.#checkLogin();
    this.#update({ ...this.#report, state: isAway ? 'offline' : 'connecting' });
  }

  #onStoreStatus({ saved, error }: Status): void {
    if (error?.code === 'version') {
      return this.stop(syncError(this.#target.key, error.message, error));
    }
    if (!saved) this.#writes++;
    const writes = this.#writes;
    if (saved && writes > this.#coveredWrites) {
      void this.#group.catchUp(false).then(() => {
        this.#coveredWrites = Math.max(this.#coveredWrites, writes);
        this.#update(this.#report);
      });
    }
    this.#update(this.#report);
  }

  #update(report: Report): void {
    if (this.isStopped) return;
    const { key } = this.#target;
    const { state, readOnly, problem } = report;
    const before = this.status;
    const pending = report.pending || this.#writes > this.#coveredWrites;
    const isNewProblem = problem?.message !== this.#report.problem?.message;
    const error = isNewProblem ? problem && syncError(key, problem.message) : before.error;
    this.#report = report;
    if (readOnly) this.#hooks.readOnly.add(key);
    else if (before.readOnly) this.#hooks.readOnly.delete(key);
    const isSame =
      state === before.state && pending === before.pending && readOnly === before.readOnly;
    if (isSame && !isNewProblem) return;
    this.#publish({ state, pending, readOnly, error }, isNewProblem && !problem?.isQuiet);
  }

  #publish(status: SyncStatus, reports: boolean): void {
    this.status = Object.freeze(status);
    for (const listener of [...this.listeners]) listener();
    // This comes last, so that a `sync()` call in an `onError` listener gets a new session.
    if (status.error && reports) internalsOf(this.#store).report(status.error);
  }
}
