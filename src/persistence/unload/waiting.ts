import { StateError } from '../../errors.js';
import { formatPath, overlap } from '../../path/format.js';
import { runOperation, type Operation, type Transaction } from '../../store/transaction.js';
import { scratchTree, setKey, type WorkingTree } from '../../tree/working-tree.js';
import { freeze } from '../../tree/nodes.js';
import type { TolerantPatch } from '../../tree/tolerant.js';
import type { Cache } from '../cache.js';
import type { PersistedKey } from '../key-state.js';
import { blindPatches } from './blind-patches.js';

/** The transactions that an unload record has taken. Each is sent only once. */
const taken = new WeakSet<Transaction>();

/** An earlier write that is passed would be stored after the later one, should the page return. */
function giveUpOvertaken(earlier: Transaction[], { operations }: Transaction): void {
  for (const transaction of earlier) {
    const passed = transaction.operations.find(
      ({ path, access }) =>
        access !== 'read' &&
        operations.some((later) => later.access !== 'read' && overlap(later.path, path)),
    );
    if (!passed) continue;
    const path = formatPath(passed.path);
    const message = `The page was left before "${path}" had loaded, and a later write was stored in place of this one. Await it before leaving.`;
    transaction.end(new StateError('storage', message, { path }));
  }
}

/** Takes the transactions that wait for a load and can do without it, and gives their patches. */
export function takeWaiting(cache: Cache): [Transaction[], Map<PersistedKey, TolerantPatch[]>] {
  const sent: Transaction[] = [];
  const left: Transaction[] = [];
  const patches = new Map<PersistedKey, TolerantPatch[]>();
  const { waiting } = cache.core.scheduler;
  // Defaults alone are not worth a record: the next page gives them again.
  const edits = waiting.flatMap(({ operations }) =>
    operations.filter(({ access }) => access === 'write' || access === 'erase'),
  );
  const edited = new Set(edits.map(({ path }) => path[0]));
  for (const transaction of waiting) {
    if (taken.has(transaction) || transaction.hasEnded) continue;
    const writes = transaction.operations.flatMap((operation) => {
      const key = operation.access !== 'read' && cache.keys.get(operation.path[0]);
      return key ? { key, own: blindPatches(operation, key) } : [];
    });
    if (!writes.some(({ key }) => edited.has(key.name))) continue;
    if (writes.some(({ key, own }) => !own || !key.hasLogName)) {
      left.push(transaction);
      continue;
    }
    giveUpOvertaken(left, transaction);
    taken.add(transaction);
    sent.push(transaction);
    for (const { key, own } of writes) {
      const all = patches.get(key) ?? [];
      patches.set(key, all);
      for (const patch of own!) all.push(patch);
    }
  }
  return [sent, patches];
}

/**
 * Ends an operation that was stored before its key had loaded, and so has arrived with the load.
 * It runs on a scratch copy, for its result and for the parts that are never stored.
 */
export function runStored(operation: Operation, key: PersistedKey, tree: WorkingTree): void {
  const scratch = scratchTree();
  const loaded = (scratch.root[key.name] = freeze(tree.root[key.name]));
  runOperation(operation, scratch);
  setKey(tree, key.name, key.withUnstored(loaded, scratch.root[key.name]));
}
