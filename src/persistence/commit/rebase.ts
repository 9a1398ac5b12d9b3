import type { StateError } from '../../errors.js';
import type { Memory } from '../../store/memory.js';
import { scratchTree, setKey, type WorkingTree } from '../../tree/working-tree.js';
import { freeze, type Fields } from '../../tree/nodes.js';
import { invertAll, type Patch } from '../../tree/patch.js';
import { applyTolerantly } from '../../tree/tolerant.js';
import type { PersistedKey } from '../key-state.js';
import type { Backlog } from './backlog.js';
import { patchesByKey, type PendingOperation } from './pending.js';

/** What memory would hold of a key without its pending operations. */
export function withoutPending(key: PersistedKey, backlog: Backlog, memory: Fields): unknown {
  const pending = backlog.touching(new Set([key]));
  const patches = patchesByKey(pending, ({ patchesById }) => patchesById).get(key) ?? [];
  const root = { [key.name]: freeze(memory[key.name]) };
  return (applyTolerantly(root, invertAll(patches)) as Fields)[key.name];
}

/** The stored value, with the parts that are never stored as they were before the pending operations. */
function startOf(key: PersistedKey, backlog: Backlog, memory: Fields): unknown {
  const unstored = key.isFiltered ? withoutPending(key, backlog, memory) : undefined;
  return freeze(key.withUnstored(freeze(key.base), unstored));
}

/** Defaults are not checked again: refusing them would also drop what memory held before the load. */
function editsOf({ operation, patchesById }: PendingOperation): Patch[] {
  return operation.access === 'fill' ? [] : patchesById;
}

/**
 * Runs the pending operations again from `starts`, and rejects a transaction that now throws, or
 * that a check now refuses. That may have left patches behind, and changed other keys too. These join
 * `starts`, and nothing is returned, which tells the caller to replay again.
 */
function replay(
  starts: Map<PersistedKey, unknown>,
  backlog: Backlog,
  memory: Memory,
): Fields | undefined {
  const tree = scratchTree();
  for (const [{ name }, start] of starts) tree.root[name] = start;
  for (const pending of backlog.touching(starts)) {
    const { operations } = pending;
    const rerun = operations.filter(({ key }) => starts.has(key));
    try {
      for (const operation of rerun) {
        operation.run(tree);
        if (operation.changesDisk) operation.key.changed();
      }
      if (memory.writeChecks.size) memory.checkPatches(rerun.flatMap(editsOf), tree.root);
    } catch (error) {
      for (const { key } of operations) {
        if (key.hasBase && !starts.has(key)) starts.set(key, startOf(key, backlog, memory.root));
      }
      backlog.finish(pending, error as StateError);
      if (operations.length > 1 || rerun[0]!.patches.length) return undefined;
    }
  }
  return tree.root;
}

/**
 * Makes memory what is stored now plus the pending operations. Only the net difference is applied,
 * so subscribers hear what really changed and all else keeps its identity.
 */
export function rebase(
  keys: Iterable<PersistedKey>,
  backlog: Backlog,
  memory: Memory,
  tree: WorkingTree,
): void {
  const starts = new Map<PersistedKey, unknown>();
  for (const key of keys) starts.set(key, startOf(key, backlog, tree.root));
  let result: Fields | undefined;
  while (!result) result = replay(starts, backlog, memory);
  for (const { name } of starts.keys()) setKey(tree, name, result[name]);
}
