import { StateError } from '../../errors.js';
import { formatPath } from '../../path/format.js';
import type { Core } from '../../store/core.js';
import { hasUnusualLeaves, isBlob, isOrdinaryLeaf } from '../../tree/leaves.js';
import { typeOf } from '../../tree/nodes.js';
import type { Database } from '../database/connection.js';
import { errorName } from '../database/errors.js';
import { encodePatch } from '../log/format.js';
import { mapLeaves, checkedLeaves } from '../log/checked-leaves.js';
import type { Backlog } from './backlog.js';
import { keysOf, type PendingOperation, type PendingTransaction } from './pending.js';
import { rebase } from './rebase.js';

// One leaf that cannot be stored would fail every later commit of its key. So a leaf that may be
// such a one is checked before its first commit, and only the write that brought it is refused.

type Unchecked = [transaction: PendingTransaction, operation: PendingOperation, leaf: object];

export function findUnchecked(backlog: Backlog): Unchecked[] {
  const found: Unchecked[] = [];
  for (const pending of hasUnusualLeaves ? backlog.all : []) {
    for (const operation of pending.operations) {
      const stored = operation.key
        .storablePatches(operation.patches)
        .map((one) => encodePatch(one, false));
      mapLeaves(stored, (leaf) => {
        if (!isOrdinaryLeaf(leaf) && !checkedLeaves.has(leaf))
          found.push([pending, operation, leaf]);
      });
    }
  }
  return found;
}

/** A picked File only points to a file on disk, and becomes unreadable when that file changes. */
async function copyBytes(blob: Blob): Promise<Blob> {
  // The Blob of jsdom has no stream, and points to no file.
  if (!blob.stream) return blob;
  const bytes = [await new Response(blob.stream()).blob()];
  const { type, name, lastModified } = blob as File;
  return name === undefined
    ? new Blob(bytes, { type })
    : new File(bytes, name, { type, lastModified });
}

/** Only IndexedDB can tell what it stores. A VideoFrame, for one, can be cloned and not stored. */
async function tryStoring(leaf: object, database: Database): Promise<object> {
  const trial = database.transact('readwrite', ({ store }) => {
    store.put(leaf, 'trial');
    store.delete('trial');
  });
  // Any other failure is not the leaf's fault, and the commit will report it.
  await trial.catch(
    (error: unknown) => errorName(error) !== 'DataCloneError' || Promise.reject(error),
  );
  return leaf;
}

/** Checks the pending leaves. A transaction with a bad one is rejected and taken back. */
export async function checkLeaves(backlog: Backlog, database: Database, core: Core): Promise<void> {
  for (const [pending, { operation }, leaf] of findUnchecked(backlog)) {
    try {
      if (!checkedLeaves.has(leaf))
        checkedLeaves.set(
          leaf,
          await (isBlob(leaf) ? copyBytes(leaf) : tryStoring(leaf, database)),
        );
    } catch (cause) {
      const path = formatPath(operation.path);
      const problem = isBlob(leaf)
        ? 'cannot be read. Its file may have changed on disk: pick it again'
        : 'IndexedDB cannot store. Store plain data in its place';
      const message = `"${path}" holds a ${typeOf(leaf)} that ${problem}.`;
      const keys = keysOf(pending).filter((key) => key.hasBase);
      core.notifier.pauseDuring(() => {
        backlog.finish(pending, new StateError('value', message, { path, cause }));
        core.memory.change({ origin: 'storage' }, (tree) =>
          rebase(keys, backlog, core.memory, tree),
        );
        core.refresh(keys.map(({ name }) => name));
      });
    }
  }
}
