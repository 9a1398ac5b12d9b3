import type { DatabaseTransaction, Work } from '../../persistence/database/transaction.js';
import { withoutExcluded } from '../../persistence/options/exclude.js';
import { formatPath } from '../../path/format.js';
import type { Segment } from '../../path/segments.js';
import { equal } from '../../tree/equal.js';
import { typeOf } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { SharedDocument } from '../document/document.js';
import { labelOf } from '../document/names.js';
import type { Node, Rules } from '../document/node.js';
import { MAX_VALUES, TooLarge } from '../document/writer.js';
import { syncError, type SyncProblem } from '../status.js';
import type { Target } from '../target.js';
import { Logs, type SyncState } from './logs.js';

/** After this many updates, the sync state is stored as one. */
const MAX_UPDATES = 500;

/** What the network knows when a step begins. All of it holds only for the state of `device`. */
export interface StepInput {
  readonly device: string | undefined;
  /** The updates that have arrived. */
  readonly inbox: readonly Uint8Array[];
  /** Whether they include all that the room had when the connection was made. */
  readonly hasRoom: boolean;
  /** Whether the server has received all that earlier steps gave out. */
  readonly isSent: boolean;
  readonly isReadOnly: boolean | undefined;
}

/** What a step has committed. */
export interface SyncStep {
  readonly state: SyncState;
  /** The updates that the network may not have yet. */
  readonly outgoing: readonly Uint8Array[];
  /** Whether those hold edits that the server has not received. */
  readonly hasEdits: boolean;
  readonly tookInbox: boolean;
  readonly transaction: DatabaseTransaction;
  readonly wroteValue: boolean;
  /** The step has begun the key's log, whose number the next one must note. */
  readonly needsAnother: boolean;
  readonly problem?: SyncProblem;
}

/** `'repair'` says that the store must first fold in unload records, or migrate the value. */
export type StepOutcome = SyncStep | 'logout' | 'repair' | 'cancelled';

function pathOf(node: Node, key: string): Segment[] {
  const { parent } = node;
  if (!parent) return [key];
  return [
    ...pathOf(parent, key),
    node.isField ? labelOf(node.segment) : parent.items!.indexOf(node),
  ];
}

/**
 * This device's copy of a room's document, kept in step with the key's log. The invariant is that
 * the stored value equals the stored document plus the local edits that no step has captured yet.
 */
export class Replica {
  readonly #target: Target;
  #logs: Logs;
  #loaded: { document: SharedDocument; device: string; rules: Rules } | undefined;
  /** The transaction of a step that has not committed. Memory is then ahead of disk. */
  #open: DatabaseTransaction | undefined;
  #expectsNews = true;
  /** A step that writes ahead and fails costs a rebuild of the document, so one failure ends that. */
  #mayWriteAhead = true;
  #isCancelled = false;

  constructor(target: Target) {
    this.#target = target;
    this.#logs = new Logs(target);
  }

  /** Call when the logs may have changed since the last step. */
  expectNews(): void {
    this.#expectsNews = true;
  }

  /** Whether a step can do without reading. A `commit` that it is to share must be the only news. */
  canWriteAhead(commit?: DatabaseTransaction): boolean {
    const logs = this.#logs;
    const isSteady = this.#mayWriteAhead && !this.#expectsNews && !this.#open && !!this.#loaded;
    return isSteady && logs.allowsWriteAhead && (!commit || logs.value.isContinuedBy(commit));
  }

  /**
   * One readwrite transaction: captures local edits, and applies the updates that have arrived.
   * With `commit` it runs in that transaction of the store, so an edit is captured as it is stored.
   */
  async step(getInput: () => StepInput, commit?: DatabaseTransaction): Promise<StepOutcome> {
    if (this.canWriteAhead(commit)) {
      try {
        return await this.#transact(getInput, true, commit);
      } catch {
        // The ordinary step below finds the cause.
        this.#mayWriteAhead = false;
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
    getInput: () => StepInput,
    isAhead: boolean,
    commit?: DatabaseTransaction,
  ): Promise<StepOutcome> {
    const work: Work<StepOutcome> = (transaction) =>
      this.#isCancelled ? 'cancelled' : this.#run(transaction, getInput, isAhead);
    const outcome = await (commit?.share(work) ?? this.#target.disk.transact('readwrite', work));
    this.#logs.confirm();
    this.#open = undefined;
    // Only a database that has never opened gives nothing, and the session has opened this one.
    return outcome!;
  }

  async #run(
    transaction: DatabaseTransaction,
    getInput: () => StepInput,
    isAhead: boolean,
  ): Promise<StepOutcome> {
    const { key, address, login } = this.#target;
    if (this.#open) [this.#logs, this.#loaded] = [new Logs(this.#target), undefined];
    this.#open = transaction;
    const logs = this.#logs;
    // A commit may have come between the request for this transaction and its start.
    const skipsRead = isAhead && this.#loaded && !this.#expectsNews;
    this.#expectsNews = false;
    if (skipsRead) logs.check(transaction);
    else if (await logs.read(transaction)) this.#loaded = undefined;
    // A logout deletes the sync state, so there was none while that stays as this tab left it.
    if (!this.#loaded && (await login.isOver(transaction))) return 'logout';

    const { version, rules } = this.#target.settings();
    let state = logs.stateFor(address.room, version);
    if ((logs.room ?? address.room) !== address.room) {
      throw syncError(key, `the key was cleared, and now belongs to the room "${logs.room}".`);
    }
    if (logs.value.hasUnloadRecords || (logs.value.version ?? version) < version) return 'repair';
    const earlier = this.#loaded?.document;
    // A page without sync has cleared the key, before any step could note the number of its log.
    if (state && logs.value.value === undefined && this.#load(state, rules).hasValue) {
      state = undefined;
    }
    state ??= logs.newState(address.room, version);
    const document = this.#load(state, rules);
    try {
      const step = this.#merge(transaction, state, document, getInput(), document !== earlier);
      await transaction.write();
      return step;
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      const limit = `a synced key holds at most ${MAX_VALUES} values. Split it into several keys`;
      throw syncError(key, `${limit}. The data is safe on this device.`);
    }
  }

  #load({ device, updates }: SyncState, rules: Rules): SharedDocument {
    if (this.#loaded?.device !== device || !equal(this.#loaded.rules, rules)) {
      this.#loaded = { document: new SharedDocument(device, rules, updates), device, rules };
    }
    return this.#loaded.document;
  }

  #merge(
    transaction: DatabaseTransaction,
    before: SyncState,
    document: SharedDocument,
    input: StepInput,
    isFresh: boolean,
  ): SyncStep {
    const logs = this.#logs;
    const { value, head } = logs.value;
    const defaults = this.#target.defaults();
    const isCurrent = input.device === before.device;
    const tookInbox = isCurrent && (before.isJoined || input.hasRoom);
    const { edits } = document;
    let patches: ExactPatch[] = [];
    let local: Uint8Array[] = [];
    let remote: Uint8Array[] = [];
    if (before.isJoined) {
      document.capture(value, defaults);
      local = document.takeUpdates();
      patches = document.receive(tookInbox ? input.inbox : []);
      remote = document.takeUpdates();
    } else if (tookInbox) {
      document.receive(input.inbox);
      remote = document.takeUpdates();
      patches = document.join(value, defaults, before.start);
      local = document.takeUpdates();
    }

    const isJoined = before.isJoined || tookInbox;
    const isEdited = document.edits > edits;
    const isCompacting = before.updates.length >= MAX_UPDATES;
    const state: SyncState = {
      ...before,
      isJoined,
      head: before.head ?? head,
      hasUnsent: isEdited || (!!before.hasUnsent && (isFresh || !input.isSent)),
      isReadOnly: (isCurrent ? input.isReadOnly : undefined) ?? before.isReadOnly,
      start: isJoined ? undefined : before.start,
      updates: isCompacting ? [document.encode()] : before.updates,
    };
    // A fresh document may hold updates that another tab has stored, and has not sent.
    const outgoing = isFresh ? [...before.updates, ...local] : local;
    logs.planValue(transaction, patches, state.version);
    logs.planState(transaction, state, isCompacting ? [] : [...local, ...remote]);

    const isDefault = (): boolean =>
      value === undefined || equal(value, withoutExcluded(defaults, this.#loaded!.rules.exclude));
    return {
      state,
      outgoing,
      hasEdits: isJoined ? isEdited || (isFresh && !!state.hasUnsent) : !isDefault(),
      tookInbox,
      transaction,
      wroteValue: patches.length > 0,
      needsAnother: head === undefined && patches.length > 0,
      problem: this.#problemOf(document),
    };
  }

  #problemOf({ ignored, localNode }: SharedDocument): SyncProblem | undefined {
    if (ignored.size) {
      const example = JSON.stringify(`${ignored.values().next().value}`.slice(0, 80));
      return { message: `the room holds malformed cells, such as ${example}. They are ignored.` };
    }
    if (!localNode) return undefined;
    const path = formatPath(pathOf(localNode, this.#target.key));
    const what = `"${path}" (${typeOf(localNode.value)})`;
    return { message: `${what} cannot be synced, and stays on this device.`, isQuiet: true };
  }
}
