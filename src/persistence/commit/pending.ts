import type { StateError } from '../../errors.js';
import type { Segments } from '../../path/segments.js';
import { runOperation, type Operation, type Transaction } from '../../store/transaction.js';
import type { WorkingTree } from '../../tree/working-tree.js';
import { patchByIdentity } from '../../tree/lookup.js';
import type { Fields } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';
import type { PersistedKey } from '../key-state.js';
import { COMPANION, type Bounds } from '../log/format.js';
import { MAX_LINKED } from '../log/links.js';

/** An operation on a persisted key. It wraps the real working tree, to record each patch that it applies. */
export class PendingOperation implements WorkingTree {
  readonly key: PersistedKey;
  readonly operation: Operation;
  /** The patches of its latest run. */
  patches: ExactPatch[] = [];
  /** The same patches with items named by id, to be applied to a value that may differ. */
  patchesById: Patch[] = [];
  #tree!: WorkingTree;

  constructor(key: PersistedKey, operation: Operation) {
    this.key = key;
    this.operation = operation;
  }

  get root(): Fields {
    return this.#tree.root;
  }

  /** Where a key's age counts, any write makes it new, also one that changes no data. */
  get renews(): boolean {
    return this.key.isTimed && this.operation.access === 'write';
  }

  get changesDisk(): boolean {
    const { patches, key } = this;
    if (this.renews || this.operation.access === 'erase') return true;
    return (key.isFiltered ? key.storablePatches(patches) : patches).length > 0;
  }

  run(tree: WorkingTree): void {
    this.#tree = tree;
    this.patches.length = this.patchesById.length = 0;
    runOperation(this.operation, this);
  }

  apply(patch: ExactPatch): void {
    this.patches.push(patch);
    this.patchesById.push(patchByIdentity(this.root, patch));
    this.#tree.apply(patch);
  }

  capture(path: Segments): () => unknown {
    return this.#tree.capture(path);
  }
}

/** A transaction that has run on memory, and has yet to be checked against disk and stored. */
export interface PendingTransaction {
  readonly transaction: Pick<Transaction, 'end'>;
  readonly operations: readonly PendingOperation[];
  /** It is in a database transaction whose outcome is not known yet. */
  isSent?: boolean;
  /** A later write to one of its keys was sent while its own outcome was not known. */
  isOvertaken?: boolean;
  /** Why the last try to store it failed. */
  error?: StateError;
}

/** The patches that `pick` gives for the operations of `transactions`, gathered by key. */
export function patchesByKey<P>(
  transactions: PendingTransaction[],
  pick: (operation: PendingOperation) => P[],
): Map<PersistedKey, P[]> {
  const gathered = new Map<PersistedKey, P[]>();
  for (const { operations } of transactions) {
    for (const operation of operations) {
      let patches = gathered.get(operation.key);
      if (!patches) gathered.set(operation.key, (patches = []));
      for (const patch of pick(operation)) patches.push(patch);
    }
  }
  return gathered;
}

/**
 * The companion logs that must be deleted together with these operations. Beside a key that was
 * cleared and written again, an old companion would take the new value for an edit of the old one.
 */
export function erasedCompanions(operations: readonly Operation[]): Bounds[] {
  return operations
    .filter(({ access }) => access === 'erase')
    .map(({ path: [key] }) => [[[COMPANION, key]], [[COMPANION, key], []]]);
}

export function keysOf({ operations }: PendingTransaction): PersistedKey[] {
  return operations.map(({ key }) => key);
}

/** For each key, the names of the other keys that share a batch with it, up to one too many. */
export function linkedByKey(transactions: PendingTransaction[]): Map<PersistedKey, Set<string>> {
  const linked = new Map<PersistedKey, Set<string>>();
  for (const pending of transactions) {
    if (pending.operations.length < 2) continue;
    const keys = new Set(keysOf(pending));
    for (const key of keys) {
      const names = linked.get(key) ?? new Set();
      linked.set(key, names);
      for (const other of keys) {
        if (names.size > MAX_LINKED) break;
        if (other !== key) names.add(other.name);
      }
    }
  }
  return linked;
}
