import { StateError } from '../errors.js';
import { internalsOf, sharedMap } from '../interop.js';
import type { SyncHooks } from '../api/sync-hooks.js';
import { listenToPage } from '../page-events.js';
import type { Pattern } from '../path/segments.js';
import { withoutExcluded } from '../persistence/options/exclude.js';
import type { Declaration } from '../store/persist-options.js';
import type { Status, UntypedStore } from '../store/types.js';
import { syncAddOns } from './add-ons.js';
import type { RoomAddress } from './address.js';
import { ConflictList } from './conflict-list.js';
import { dismissConflicts } from './disk/dismiss.js';
import { LogoutWatch } from './disk/logout.js';
import { tieToRoom } from './disk/tie.js';
import { Backoff } from './network/backoff.js';
import { STOPPED, syncError, type Report, type SyncConflict, type SyncStatus } from './status.js';
import { TabGroup } from './tabs/group.js';
import type { Target, Token } from './target.js';

export function checkDeclaration(key: string, declaration: Declaration | undefined): void {
  const option = declaration?.ttl ? 'ttl' : declaration?.scope && "scope: 'tab'";
  if (option) throw syncError(key, `a key with ${option} cannot be synced. Remove that option.`);
}

/** The sync of one key with one room, in one tab, from the `sync()` call until it stops. */
export class Session {
  /** Until the disk has been read, nothing says that all edits were sent. */
  status: SyncStatus = Object.freeze({ ...STOPPED, state: 'connecting', pending: true });
  /** Called after each change of `status`. */
  readonly listeners = new Set<() => void>();
  /** Called when the token has changed. */
  readonly tokenListeners = new Set<() => void>();
  readonly address: RoomAddress;
  counters: readonly Pattern[] = [];
  texts: readonly Pattern[] = [];
  token: () => Token | undefined;

  readonly #store: UntypedStore;
  readonly #hooks: SyncHooks;
  readonly #target: Target;
  readonly #group: TabGroup;
  readonly #stopping = new AbortController();
  readonly #backoff = new Backoff();
  readonly #conflicts = new ConflictList();
  #report: Report = { state: 'connecting', pending: true, readOnly: false };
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
      logout: new LogoutWatch(),
      settings: () => {
        const declaration = internalsOf(store).declarationOf(key)!;
        checkDeclaration(key, declaration);
        const { version, exclude } = declaration;
        const { counters, texts } = this;
        const textTools = texts.length ? syncAddOns().text : undefined;
        return { declaration, version, rules: { exclude, counters, texts, textTools } };
      },
      defaults: () => withoutExcluded(hooks.defaultsOf(key), this.#target.settings().rules.exclude),
      token: () => this.token(),
      flush: () => this.#flush(),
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
    if (!this.isStopped) await this.#flush();
    await new Promise<void>((resolve, reject) => {
      const check = (): void => {
        const { state, pending, error } = this.status;
        if (this.isStopped || isAbandoned()) reject(error ?? syncError(key, 'it has stopped.'));
        else if (isCaughtUp && state === 'synced' && !pending) resolve();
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

  /** Deletes one conflict, or all that this tab shows. */
  async dismiss(conflict?: SyncConflict): Promise<void> {
    const ids = this.#conflicts.idsOf(conflict);
    if (!ids.size) return;
    this.#conflicts.hide(ids, true);
    this.#publishConflicts();
    try {
      await dismissConflicts(this.#target, ids);
    } catch (error) {
      this.#conflicts.hide(ids, false);
      this.#publishConflicts();
      throw error;
    }
  }

  /** Call when the token has changed. Only the leader's token is used, so this tab then leads. */
  reconnect(): void {
    this.#group.reconnect();
    this.#group.takeOver();
    for (const listener of this.tokenListeners) listener();
  }

  stop(error?: StateError, pending = this.status.pending): void {
    if (this.isStopped) return;
    this.#stopping.abort();
    this.#backoff.reset();
    this.#group.leave();
    if (this.status.readOnly) this.#hooks.readOnly.delete(this.#target.key);
    this.#publish({ ...STOPPED, pending, error, conflicts: this.#conflicts.shown }, !!error);
  }

  /** Undo must not bring one user's data back for the next. This waits for a `clear` that is under way. */
  clearHistories(): void {
    const table = sharedMap<Set<() => void>>(this.#store, 'historyClears');
    queueMicrotask(() => table.get(this.#target.key)?.forEach((clear) => clear()));
  }

  readonly #logOut = (): void => {
    this.clearHistories();
    this.#conflicts.set([]);
    this.stop(undefined, false);
  };

  #listen(): void {
    const { key, disk } = this.#target;
    const { closed, observe, events } = internalsOf(this.#store);
    const { signal } = this.#stopping;
    const [leave, comeBack] = [() => this.#setAway(true), () => this.#setAway(false)];
    const reconnect = (): void => this.#group.reconnect();
    const visibilitychange = (): unknown => document.hidden || this.#group.takeOver();
    listenToPage({ pagehide: leave, freeze: leave, pageshow: comeBack, resume: comeBack }, signal);
    listenToPage({ online: reconnect, offline: reconnect, visibilitychange }, signal);
    closed.addEventListener('abort', () => this.stop(), { signal });
    // A logout in this tab stops sync before its promise resolves. Other tabs read of it on disk.
    const onErase = (family: string): unknown => family === '*' && this.#logOut();
    events!.erase.add(onErase);

    const onWritten = (keys?: readonly string[]): void => void (keys ?? this.#checkForLogout());
    disk.watchers.add(onWritten);
    const ends = [
      () => events!.erase.delete(onErase),
      () => disk.watchers.delete(onWritten),
      // The key stays in memory, so that the store migrates it and folds in its unload records.
      observe([key], () => {}),
      this.#store.onStatus([key], (status) => this.#onStoreStatus(status)),
    ];
    signal.addEventListener('abort', () => ends.forEach((end) => end()));
  }

  /** Its first reads are asked for during the `sync()` call, so they keep the order of calls. */
  async #start(): Promise<void> {
    const { key } = this.#target;
    try {
      const { saved, loading } = this.#store.status([key]);
      const [peeked, value] = [this.#store.peek([key]), this.#store.read([key])];
      const memory = { isSaved: saved && !loading, peeked, value };
      const state = await tieToRoom(this.#target, memory, this.#stopping.signal);
      if (this.isStopped) return;
      if (!state) return this.#logOut();
      this.#hasStarted = true;
      this.#update({
        state: 'connecting',
        // A page without sync may have edited the key, which only the leader can tell.
        pending: true,
        readOnly: !!state.isReadOnly,
        conflicts: state.conflicts ?? [],
      });
      if (!this.#isAway && !this.isStopped) this.#group.enter();
    } catch (cause) {
      const { code, message } = cause as StateError;
      if (code === 'sync') return this.stop(cause as StateError);
      if (code !== 'storage' && code !== 'quota')
        return this.stop(
          syncError(key, message, { reason: code === 'version' ? 'outdated' : 'refused', cause }),
        );
      // One failure is not reported: a page that is leaving aborts its transactions.
      const problem =
        this.#report.state === 'offline' ? ({ message, reason: 'storage' } as const) : undefined;
      this.#update({ ...this.#report, state: 'offline', problem });
      if (!this.isStopped) this.#backoff.retry(() => void this.#start());
    }
  }

  async #flush(): Promise<void> {
    const { key, disk } = this.#target;
    // This takes its turn behind the writes that wait for the key to load.
    await this.#store.has([key]);
    await disk.refresh(key);
    if (!this.#store.status([key]).saved) await this.#store.flush();
  }

  async #checkForLogout(): Promise<void> {
    const { disk, logout } = this.#target;
    const check = disk.transact('readwrite', (transaction) => logout.hasHappened(transaction));
    // If this read fails, the check that each step makes still holds.
    if (await check.catch(() => false)) this.#logOut();
  }

  #setAway(isAway: boolean): void {
    if (isAway === this.#isAway) return;
    this.#isAway = isAway;
    if (!this.#hasStarted) return;
    if (isAway) this.#group.leave();
    else this.#group.enter();
    if (!isAway) void this.#checkForLogout();
    this.#update({ ...this.#report, state: isAway ? 'offline' : 'connecting' });
  }

  #onStoreStatus({ saved, error }: Status): void {
    if (error?.code === 'version') {
      return this.stop(
        syncError(this.#target.key, error.message, { reason: 'outdated', cause: error }),
      );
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
    const before = this.status;
    const { state, readOnly = before.readOnly, problem } = report;
    const pending = report.pending || this.#writes > this.#coveredWrites;
    const isNewProblem = problem?.message !== this.#report.problem?.message;
    const error = isNewProblem ? problem && syncError(key, problem.message, problem) : before.error;
    this.#report = { ...report, conflicts: undefined };
    if (report.conflicts) this.#conflicts.set(report.conflicts);
    const conflicts = this.#conflicts.shown;
    if (readOnly) this.#hooks.readOnly.add(key);
    else if (before.readOnly) this.#hooks.readOnly.delete(key);
    const isSame =
      state === before.state && pending === before.pending && readOnly === before.readOnly;
    if (isSame && !isNewProblem && conflicts === before.conflicts) return;
    this.#publish(
      { state, pending, readOnly, error, conflicts },
      isNewProblem && !problem?.isQuiet,
    );
  }

  #publishConflicts(): void {
    this.#publish({ ...this.status, conflicts: this.#conflicts.shown }, false);
  }

  #publish(status: SyncStatus, reports: boolean): void {
    this.status = Object.freeze(status);
    for (const listener of [...this.listeners]) listener();
    // This comes last, so that a `sync()` call in an `onError` listener gets a new session.
    if (status.error && reports) internalsOf(this.#store).report(status.error);
  }
}
