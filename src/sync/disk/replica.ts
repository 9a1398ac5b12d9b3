import type { DatabaseTransaction, Work } from '../../persistence/database/transaction.js';
import { isSameDatabase, readEpoch } from '../../persistence/log/epoch.js';
import { diff } from '../../tree/diff.js';
import { equal } from '../../tree/equal.js';
import { walk } from '../../tree/lookup.js';
import { freeze, typeOf } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { withDefaultsOf } from '../document/carry.js';
import { SharedDocument } from '../document/document.js';
import { pathOf } from '../document/losers.js';
import { merge3 } from '../document/merge3.js';
import { NO_RULES, type Rules } from '../document/node.js';
import { MAX_VALUES, TooLarge } from '../document/writer.js';
import type { Exchange, Holding } from '../network/exchange.js';
import { FIRST_GENERATION } from '../protocol.js';
import { syncError, type SyncProblem } from '../status.js';
import type { Target } from '../target.js';
import { conflictsOf, pathText, withConflicts } from './conflicts.js';
import { continues, Logs } from './logs.js';
import type { SyncState } from './state.js';
import { Step, type StoredValue } from './step.js';

/** What the network has for a step. It holds only for the state of `device`. */
export type StepInput = Pick<Exchange, 'device' | 'arrival' | 'inbox' | 'welcome'>;

/** What a step has committed. */
export interface StepResult {
  readonly state: SyncState;
  readonly holding: Holding;
  readonly found: StoredValue;
  /** Whether it has stored the input. */
  readonly tookInput: boolean;
  readonly transaction: DatabaseTransaction;
  readonly wroteValue: boolean;
  /** The step has begun the key's log, whose number the next one must note. */
  readonly needsAnother: boolean;
  readonly problem?: SyncProblem;
}

/** `'repair'` says that the store must first store the value again, migrate it or fold in records. */
export type StepOutcome = StepResult | 'logout' | 'repair' | 'cancelled';

/**
 * This device's copy of a room's document, kept in step with the key's log. The invariant is that
 * the stored value equals the stored document plus the local edits that no step has captured yet.
 */
export class Replica {
  readonly #target: Target;
  #logs: Logs;
  #loaded: { document: SharedDocument; device: string; rules: Rules } | undefined;
  /** What the last step has left on disk. After a wipe, it is the only copy. */
  #last: { state?: SyncState; found?: StoredValue; epoch: string | undefined };
  /** The epoch that the step under way has read. */
  #epoch: string | undefined;
  /** The transaction of a step that has not committed. Memory is then ahead of disk. */
  #open: DatabaseTransaction | undefined;
  #expectsNews = true;
  /** A step that skips its read and fails costs a rebuild of the document, so one failure ends that. */
  #maySkipRead = true;
  #hasAskedForRepair = false;
  #isCancelled = false;

  constructor(target: Target) {
    this.#target = target;
    this.#logs = new Logs(target);
    this.#last = { epoch: target.logout.firstEpoch };
  }

  /** Call when the logs may have changed since the last step. */
  expectNews(): void {
    this.#expectsNews = true;
  }

  /** Whether a step can do without reading. A `commit` that it is to share must be the only news. */
  canSkipRead(commit?: DatabaseTransaction): boolean {
    const logs = this.#logs;
    const isSteady = this.#maySkipRead && !this.#expectsNews && !this.#open && !!this.#loaded;
    return isSteady && logs.allowsOptimisticWrite && (!commit || logs.value.isContinuedBy(commit));
  }

  /**
   * One readwrite transaction: captures local edits, and applies what has arrived. With `commit` it
   * runs in that transaction of the store, so an edit is captured as it is stored.
   */
  async step(
    getInput: () => StepInput | undefined,
    commit?: DatabaseTransaction,
  ): Promise<StepOutcome> {
    if (this.canSkipRead(commit)) {
      try {
        return await this.#transact(getInput, true, commit);
      } catch {
        // The ordinary step below finds the cause.
        this.#maySkipRead = false;
      }
    }
    return this.#transact(getInput, false);
  }

  /** Ends all work. A page that is frozen in the middle of a transaction would block all others. */
  cancel(): void {
    this.#isCancelled = true;
    // A shared transaction holds a user's write, and is the store's to abort.
    if (!this.#open?.isShared) this.#open?.abort();
  }

  async #transact(
    getInput: () => StepInput | undefined,
    isOptimistic: boolean,
    commit?: DatabaseTransaction,
  ): Promise<StepOutcome> {
    const work: Work<StepOutcome> = (transaction) =>
      this.#isCancelled ? 'cancelled' : this.#run(transaction, getInput, isOptimistic);
    // Only a database that has never opened gives nothing, and the session has opened this one.
    const outcome = (await (commit?.share(work) ?? this.#target.disk.transact('readwrite', work)))!;
    this.#logs.confirm();
    this.#open = undefined;
    if (typeof outcome === 'object') {
      this.#last = { state: outcome.state, found: outcome.found, epoch: this.#epoch };
      this.#hasAskedForRepair = false;
    }
    return outcome;
  }

  async #run(
    transaction: DatabaseTransaction,
    getInput: () => StepInput | undefined,
    isOptimistic: boolean,
  ): Promise<StepOutcome> {
    const { key, address, logout } = this.#target;
    if (this.#open) [this.#logs, this.#loaded] = [new Logs(this.#target), undefined];
    this.#open = transaction;
    const logs = this.#logs;
    // A commit may have come between the request for this transaction and its start.
    const skipsRead = isOptimistic && this.#loaded && !this.#expectsNews;
    this.#expectsNews = false;
    if (skipsRead) logs.check(transaction);
    else await this.#read(transaction);
    // A logout and a wipe both delete the sync state. So while that is unchanged, neither has happened.
    if (!this.#loaded) {
      if (await logout.hasHappened(transaction)) return 'logout';
      this.#epoch = await readEpoch(transaction);
    }

    const { version } = this.#target.settings();
    const state = logs.stateFor(address.room, version);
    const { room = address.room } = logs.state ?? {};
    if (room !== address.room) {
      throw syncError(key, `the key was cleared, and now belongs to the room "${room}".`, {
        reason: 'refused',
      });
    }
    if (logs.value.hasUnloadRecords || (logs.value.version ?? version) < version) return 'repair';
    const isWiped = !isSameDatabase(this.#last.epoch, this.#epoch);
    if (isWiped && logs.value.value === undefined && !this.#hasAskedForRepair) {
      this.#hasAskedForRepair = true;
      return 'repair';
    }
    try {
      const result = this.#merge(transaction, this.#startOf(state, isWiped), getInput());
      await transaction.write();
      return result;
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      const limit = `a synced key holds at most ${MAX_VALUES} values. Split it into several keys`;
      throw syncError(key, `${limit}. The data is safe on this device.`, { reason: 'too-large' });
    }
  }

  /** Reads the logs, and lets go of the document if another tab has changed the stored one. */
  async #read(transaction: DatabaseTransaction): Promise<void> {
    const logs = this.#logs;
    const newest = logs.state?.updates.at(-1);
    if (!(await logs.read(transaction))) return;
    if (!newest || logs.state?.updates?.at(-1) !== newest) this.#loaded = undefined;
  }

  /** The state and the value that a step starts from, where the stored ones may have been deleted. */
  #startOf(stored: SyncState | undefined, isWiped: boolean): [SyncState, value: unknown] {
    const logs = this.#logs;
    const { value, head } = logs.value;
    const { state: last } = this.#last;
    if (isWiped && last && !stored?.isJoined && value !== undefined) {
      // The store goes on with a log's numbers when it stores a wiped value again from memory.
      const isSameValue = last.head !== undefined && continues(head, last.head);
      const state = { ...last, head };
      return isSameValue ? [state, value] : this.#reunite(state, value);
    }
    // A page without sync may have cleared the key before any step could note the number of its log.
    if (stored && (value !== undefined || !this.#load(stored).hasValue)) return [stored, value];
    // All that was written since a `clear(key)` is an edit. What has outlived a wipe is not.
    const { room } = this.#target.address;
    return [
      logs.newState(room, this.#target.settings().version, isWiped ? value : undefined),
      value,
    ];
  }

  /** After a wipe, a page that never had the old value has begun the key anew. It has deleted nothing. */
  #reunite(state: SyncState, value: unknown): [SyncState, value: unknown] {
    const { key, defaults, settings } = this.#target;
    if (!state.isJoined || state.version < settings().version) {
      return [this.#logs.newState(state.room, settings().version, value), value];
    }
    const base = withDefaultsOf(value, undefined, defaults());
    const options = { rules: settings().rules, isLocalLater: () => true };
    const merged = merge3(base, freeze(value), this.#load(state).value, options);
    const lost = conflictsOf(key, merged.losses, 'joined');
    return [
      { ...state, conflicts: withConflicts(key, state.conflicts, lost, value) },
      merged.value,
    ];
  }

  #load({ device, updates, version }: SyncState): SharedDocument {
    const settings = this.#target.settings();
    // The paths of counters and excluded fields are those of the declared version.
    const rules = version === settings.version ? settings.rules : NO_RULES;
    if (this.#loaded?.device !== device || !equal(this.#loaded.rules, rules)) {
      this.#loaded = { document: new SharedDocument(device, rules, updates), device, rules };
    }
    return this.#loaded.document;
  }

  #merge(
    transaction: DatabaseTransaction,
    [before, value]: [SyncState, unknown],
    input: StepInput | undefined,
  ): StepResult {
    const logs = this.#logs;
    const { version, rules } = this.#target.settings();
    const { head, time } = logs.value;
    const found = { value: freeze(value), time };
    const stored = { ...found, previous: this.#last.found };
    const step = new Step(this.#target, before, this.#load(before), stored);
    const tookInput =
      input?.device === before.device &&
      (input.arrival ? input.arrival.id.version === version : step.isInStep);
    step.capture();
    if (tookInput && input.arrival) step.arrive(input.arrival);
    for (const batch of tookInput ? input.inbox : []) step.receive(batch);

    const { document } = step;
    const patches: ExactPatch[] = diff(logs.value.value, value).concat(step.patches);
    const isErased = patches.length > 0 && document.value === undefined;
    const state: SyncState = {
      ...step.finish(),
      head: isErased ? undefined : (before.head ?? head),
      isReadOnly: input?.welcome?.isReadOnly ?? before.isReadOnly,
    };
    if (state.device !== before.device) this.#loaded = { document, device: state.device, rules };
    logs.planValue(transaction, patches, version);
    logs.planState(transaction, state);

    const { device, isJoined, generation = FIRST_GENERATION, unsent = [] } = state;
    const id = isJoined ? { generation, version: state.version } : undefined;
    const { clocks } = document;
    return {
      state,
      holding: { device, id, version, document, clocks, unsent, oldestEdit: step.oldestEdit },
      found,
      tookInput,
      transaction,
      wroteValue: patches.length > 0,
      needsAnother: head === undefined && patches.length > 0,
      problem: this.#problemOf(document),
    };
  }

  #problemOf({ ignored, localNode, value }: SharedDocument): SyncProblem | undefined {
    if (ignored.size) {
      const example = JSON.stringify(`${ignored.values().next().value}`.slice(0, 80));
      const message = `the room holds malformed cells, such as ${example}. They are ignored.`;
      return { message, reason: 'refused' };
    }
    if (!localNode) return undefined;
    const what = `"${pathText(this.#target.key, { path: walk(value, pathOf(localNode)).steps })}" (${typeOf(localNode.value)})`;
    return { message: `${what} cannot be synced, and stays on this device.`, isQuiet: true };
  }
}
