import type { StateError } from '../../errors.js';
import type { Core } from '../../store/core.js';
import { setKey, type WorkingTree } from '../../tree/working-tree.js';
import { equal } from '../../tree/equal.js';
import { withDefaults } from '../../tree/merge.js';
import type { ExactPatch } from '../../tree/patch.js';
import type { PersistedKey } from '../key-state.js';
import { decodePatch } from '../log/format.js';
import type { Fetched, Log } from '../log/log.js';
import type { Backlog } from './backlog.js';
import { keysOf, PendingOperation } from './pending.js';
import { rebase, withoutPending } from './rebase.js';

/** The result of reading one key's log: new records, nothing new, or an error. */
export interface LogRead {
  readonly key: PersistedKey;
  /** The log that the key had when it was read. */
  readonly log?: Log;
  readonly fetched?: Fetched;
  readonly error?: StateError;
}

/**
 * Brings what one database transaction has read into memory. Call it while the notifier is paused.
 * Without `canWrite`, a key that needs migrating stays loading, as only one tab may run the steps.
 */
export function applyReads(
  reads: LogRead[],
  core: Core,
  backlog: Backlog,
  canWrite: boolean,
): void {
  const loaded: PersistedKey[] = [];
  const reloaded: PersistedKey[] = [];
  const changed = new Set<PersistedKey>();
  /** Changed keys whose value in memory equals their old base, so the patches apply as they are. */
  const patched = new Map<PersistedKey, ExactPatch[]>();

  const take = ({ key, fetched, error }: LogRead): void => {
    if (error) throw error;
    const { base, isIdle, isLoading, state } = key;
    key.setConnectionLost(false);
    const change = fetched && key.log.apply(fetched);
    if (isLoading ? key.needsMigration && !canWrite : !change) return;
    if (change === 'wiped' && !isLoading) return key.wiped(base);

    const isDropped = key.read();
    if (state === 'loading' || isDropped) addDefaults(key, core, backlog);
    const isInStep = isIdle && key.isIdle && !key.isFiltered;
    if (isLoading) (state === 'loading' ? loaded : reloaded).push(key);
    else if (Array.isArray(change) && isInStep) patched.set(key, change);
    else changed.add(key);
  };

  for (const read of reads) {
    try {
      take(read);
    } catch (error) {
      for (const key of failKey(read.key, error as StateError, core, backlog)) changed.add(key);
    }
  }

  const { memory } = core;
  if (loaded.length)
    memory.change({ origin: 'storage' }, (tree) => rebase(loaded, backlog, memory, tree));
  if (reloaded.length) {
    memory.change({ origin: 'storage', quiet: true }, (tree) =>
      rebase(reloaded, backlog, memory, tree),
    );
  }
  for (const { name } of [...loaded, ...reloaded]) core.emit('load', name);
  const rebased = [...changed].filter((key) => key.hasBase);
  if (!rebased.length && !patched.size) return;
  // All keys are one change, so that subscribers hear another tab's batch as one.
  memory.change({ origin: 'remote' }, (tree) => {
    for (const [{ name }, patches] of patched) {
      for (const patch of patches) tree.apply(decodePatch(tree.root, name, patch));
    }
    rebase(rebased, backlog, memory, tree);
  });
}

/**
 * A key that cannot be read must not be written either, so its pending transactions are rejected
 * and taken back. Gives all the keys that those had changed.
 */
function failKey(
  key: PersistedKey,
  error: StateError,
  core: Core,
  backlog: Backlog,
): PersistedKey[] {
  const transactions = backlog.touching(new Set([key]));
  if (transactions.length) {
    const value = withoutPending(key, backlog, core.memory.root);
    core.memory.change({ origin: 'storage' }, (tree) => setKey(tree, key.name, value));
  } else if (!core.scheduler.awaited.has(key.name)) {
    core.notifier.report(error);
  }
  key.readFailed(error);
  for (const pending of transactions) backlog.finish(pending, error);
  return transactions.flatMap(keysOf);
}

/**
 * Gives a key its fallback and defaults where it lacks them. That is a pending operation like any
 * other, so it gives way if another tab stores a value first.
 */
function addDefaults(key: PersistedKey, core: Core, backlog: Backlog): void {
  const { name, fallback, base } = key;
  const defaults = core.defaults.at([name]);
  const filled = (value: unknown): unknown =>
    withDefaults(value === undefined ? fallback : value, defaults);
  key.fallback = undefined;
  if (equal(base, filled(base))) return;

  const run = (tree: WorkingTree): void => setKey(tree, name, filled(tree.root[name]));
  const operations = [new PendingOperation(key, { path: [name], access: 'fill', run })];
  const end = (error?: StateError): void => error && core.notifier.report(error);
  backlog.add({ operations, transaction: { end } }, true);
}
