import type { DatabaseTransaction } from '../../persistence/database/transaction.js';
import { damaged, COMPANION } from '../../persistence/log/format.js';
import type { Log } from '../../persistence/log/log.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { LAYOUT, randomId } from '../document/names.js';
import { syncError } from '../status.js';
import type { Target } from '../target.js';

/** The value of the log `['sync', key]`. docs/sync-format.md describes it. */
export interface SyncState {
  readonly layout: number;
  readonly room: string;
  readonly version: number;
  /** Names this device's counts. A new one means that the state was forgotten and begun again. */
  readonly device: string;
  /** A number that the key's log has had. A log that was deleted and begun again is far from it. */
  readonly head?: number;
  readonly isJoined?: boolean;
  readonly hasUnsent?: boolean;
  readonly isReadOnly?: boolean;
  /** Until the first join: the value at the first `sync()` call, from which counters count. */
  readonly start?: { readonly value?: unknown };
  /** The Yjs document. */
  readonly updates: readonly Uint8Array[];
}

/** No log has this many records. */
const MAX_LENGTH = 2 ** 32;

function continues(head: number | undefined, earlier: number): boolean {
  return head !== undefined && head >= earlier && head - earlier < MAX_LENGTH;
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
  get allowsWriteAhead(): boolean {
    return this.value.allowsWriteAhead && !!(this.#state.value as SyncState | undefined)?.isJoined;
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
    const state = this.#state.value as SyncState | undefined;
    const { head, hasUnloadRecords } = this.value;
    const isValid = state && (state.head === undefined || continues(head, state.head));
    const newest = Math.max(this.value.version ?? 0, isValid ? state.version : 0);
    if (newest > version || (state?.layout ?? 0) > LAYOUT) {
      throw syncError(key, 'newer code has stored this key. Load the page again.');
    }
    if (!isValid) return undefined;
    if (!Array.isArray(state.updates)) throw damaged(key, 'a sync state of unknown shape');
    if (state.room !== room && (head !== undefined || hasUnloadRecords)) {
      const remedy = `Stop that sync and call clear("${key}") before you join "${room}".`;
      throw syncError(key, `its data belongs to the room "${state.room}". ${remedy}`);
    }
    return state.room === room && state.version === version ? state : undefined;
  }

  /** The room that the stored state names, whether or not that state is still valid. */
  get room(): string | undefined {
    return (this.#state.value as SyncState | undefined)?.room;
  }

  newState(room: string, version: number): SyncState {
    const { head } = this.value;
    return { layout: LAYOUT, room, version, device: randomId(), head, updates: [] };
  }

  planValue(transaction: DatabaseTransaction, patches: ExactPatch[], version: number): void {
    this.#plan(transaction, this.value, patches, version);
  }

  /** Plans to store `state`, with `added` behind its updates. */
  planState(
    transaction: DatabaseTransaction,
    state: SyncState | undefined,
    added: Uint8Array[] = [],
  ): void {
    const stored = this.#state.value as SyncState | undefined;
    const set = (path: string[], value: unknown): ExactPatch => {
      return { op: 'set', path, value: freeze(value), previous: undefined };
    };
    const patches =
      state && state.updates === stored?.updates
        ? (Object.keys(state) as (keyof SyncState)[])
            .filter((name) => state[name] !== stored[name])
            .map((name) => set([name], state[name]))
        : [set([], state)];
    const edits = added.map((item, i) => ({ to: state!.updates.length + i, item: freeze(item) }));
    if (edits.length) patches.push({ op: 'list', path: ['updates'], edits });
    this.#plan(transaction, this.#state, patches, 1);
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
