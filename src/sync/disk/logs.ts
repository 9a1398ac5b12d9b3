import type { DatabaseTransaction } from '../../persistence/database/transaction.js';
import { damaged, COMPANION } from '../../persistence/log/format.js';
import type { Log } from '../../persistence/log/log.js';
import { randomId } from '../../random-id.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch, ListEdit } from '../../tree/patch.js';
import { LAYOUT } from '../document/names.js';
import { syncError } from '../status.js';
import type { Target } from '../target.js';
import type { SyncState } from './state.js';

/** No log has this many records. */
const MAX_LENGTH = 2 ** 32;

/** Whether a log with the number `head` is the one that once had the number `earlier`. */
export function continues(head: number | undefined, earlier: number): boolean {
  return head !== undefined && head >= earlier && head - earlier < MAX_LENGTH;
}

function set(path: string[], value: unknown): ExactPatch {
  return { op: 'set', path, value: freeze(value), previous: undefined };
}

/** Stores only what has changed in a list whose items come and go, but never move. */
function listPatch(
  name: string,
  before: readonly unknown[],
  after: readonly unknown[],
): ExactPatch[] {
  const [old, kept] = [new Set(before), new Set(after)];
  const edits: ListEdit[] = [
    ...before.flatMap((item, from) => (kept.has(item) ? [] : { from, item: undefined })),
    ...after.flatMap((item, to) => (old.has(item) ? [] : { to, item: freeze(item) })),
  ];
  return edits.length ? [{ op: 'list', path: [name], edits }] : [];
}

function patchesBetween(stored: SyncState | undefined, state: SyncState): ExactPatch[] {
  if (
    state.device !== stored?.device ||
    state.updates[0] !== (stored.updates[0] ?? state.updates[0])
  ) {
    return [set([], state)];
  }
  return (Object.keys(state) as (keyof SyncState)[]).flatMap((name) => {
    const [before, after] = [stored[name], state[name]];
    if (before === after) return [];
    const isList = Array.isArray(before) && Array.isArray(after);
    return isList ? listPatch(name, before, after) : set([name], after);
  });
}

/** The two logs of a synced key: that of its value, and that of its sync state. */
export class Logs {
  readonly value: Log;
  readonly #state: Log;
  readonly #key: string;
  readonly #confirms: (() => void)[] = [];

  constructor({ key, disk }: Target) {
    this.#key = key;
    this.value = disk.openLog(key, key);
    this.#state = disk.openLog(key, [COMPANION, key]);
  }

  /** Reads what is new. Says whether that includes a change to the sync state. */
  async read(transaction: DatabaseTransaction): Promise<boolean> {
    const [value, state] = await Promise.all([
      this.value.fetch(transaction, true),
      this.#state.fetch(transaction),
    ]);
    if (value) this.value.apply(value);
    return !!(state && this.#state.apply(state));
  }

  /** Whether `check` may stand in for `read`. A device's first join always reads. */
  get allowsOptimisticWrite(): boolean {
    return this.value.allowsOptimisticWrite && !!this.state?.isJoined;
  }

  /** In place of `read`: aborts the transaction later, if it finds anything new. */
  check(transaction: DatabaseTransaction): void {
    // A commit that has added to the value's log has its own check of that log.
    const { value } = this;
    if (value.isContinuedBy(transaction)) value.apply(value.fetchFrom(transaction));
    else value.check(transaction);
    this.#state.check(transaction);
  }

  /**
   * The stored state, if it still goes with the key's value. Throws where the value belongs to
   * another room, or to newer code.
   */
  stateFor(room: string, version: number): SyncState | undefined {
    const key = this.#key;
    const { state } = this;
    const { head, hasUnloadRecords } = this.value;
    const isValid = state && (state.head === undefined || continues(head, state.head));
    const newest = Math.max(this.value.version ?? 0, isValid ? state.version : 0);
    if (newest > version || (state?.layout ?? 0) > LAYOUT) {
      throw syncError(key, 'newer code has stored this key. Load the page again.', {
        reason: 'outdated',
      });
    }
    if (!isValid) return undefined;
    if (!Array.isArray(state.updates)) throw damaged(key, 'a sync state of unknown shape');
    if (state.room !== room && (head !== undefined || hasUnloadRecords)) {
      const remedy = `Stop that sync and call clear("${key}") before you join "${room}".`;
      throw syncError(key, `its data belongs to the room "${state.room}". ${remedy}`, {
        reason: 'refused',
      });
    }
    return state.room === room ? state : undefined;
  }

  /** The stored state, whether or not it still goes with the key's value. */
  get state(): SyncState | undefined {
    return this.#state.value as SyncState | undefined;
  }

  /** The state of a device that has yet to join, and whose edits count from the value `start`. */
  newState(room: string, version: number, start: unknown): SyncState {
    const { head } = this.value;
    const device = randomId(2);
    return {
      layout: LAYOUT,
      room,
      version,
      device,
      head,
      start: { value: freeze(start) },
      updates: [],
    };
  }

  planValue(transaction: DatabaseTransaction, patches: ExactPatch[], version: number): void {
    this.#plan(transaction, this.value, patches, version);
  }

  planState(transaction: DatabaseTransaction, state: SyncState): void {
    this.#plan(transaction, this.#state, patchesBetween(this.state, state), 1);
  }

  /** Call when the transaction has committed. */
  confirm(): void {
    for (const confirm of this.#confirms.splice(0)) confirm();
  }

  #plan(transaction: DatabaseTransaction, log: Log, patches: ExactPatch[], version: number): void {
    if (!patches.length) return;
    const append = { base: log.value, patches, version, time: Date.now(), linked: [] };
    this.#confirms.push(log.append(transaction, append));
  }
}
