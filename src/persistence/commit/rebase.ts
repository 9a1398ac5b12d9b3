import type { StateError } from '../../errors.js';
import { scratchDraft, setKey, type Draft } from '../../tree/draft.js';
import { applyLoosely } from '../../tree/tolerant.js';
import { freeze, type Fields } from '../../tree/nodes.js';
import { invert } from '../../tree/patch.js';
import type { Entry } from '../key-state.js';
import { withExcluded } from '../options/exclude.js';
import type { Outbox } from './outbox.js';

/** What memory would hold of an entry without its pending writes. */
export function withoutPending(entry: Entry, outbox: Outbox, memory: Fields): unknown {
  const parts = outbox.touching(new Set([entry])).flatMap((write) => write.parts);
  const patches = parts.flatMap((part) => (part.entry === entry ? part.loosePatches : []));
  const root = { [entry.key]: freeze(memory[entry.key]) };
  return (patches.reverse().map(invert).reduce(applyLoosely, root) as Fields)[entry.key];
}

/** What is stored now, and what is excluded as it was before the pending writes. */
function startOf(entry: Entry, outbox: Outbox, memory: Fields): unknown {
  const { exclude } = entry.declaration;
  const unstored = exclude.length ? withoutPending(entry, outbox, memory) : undefined;
  return freeze(withExcluded(freeze(entry.base), unstored, exclude));
}

/**
 * Runs the pending writes again from `starts`. One that no longer works is rejected; if it was a
 * batch, its other keys join `starts` and nothing is returned, as all must start over.
 */
function replay(starts: Map<Entry, unknown>, outbox: Outbox, memory: Fields): Fields | undefined {
  const draft = scratchDraft();
  for (const [{ key }, start] of starts) draft.root[key] = start;
  for (const write of outbox.touching(starts)) {
    try {
      for (const part of write.parts) if (starts.has(part.entry)) part.run(draft);
    } catch (error) {
      for (const { entry } of write.parts) {
        if (entry.hasBase && !starts.has(entry)) starts.set(entry, startOf(entry, outbox, memory));
      }
      outbox.finish(write, error as StateError);
      if (write.parts.length > 1) return undefined;
    }
  }
  return draft.root;
}

/**
 * Makes memory what is stored now plus the pending writes. Only the net difference is applied, so
 * subscribers hear what really changed and all else keeps its identity.
 */
export function rebase(entries: Iterable<Entry>, outbox: Outbox, draft: Draft): void {
  const starts = new Map<Entry, unknown>();
  for (const entry of entries) starts.set(entry, startOf(entry, outbox, draft.root));
  let result: Fields | undefined;
  while (!result) result = replay(starts, outbox, draft.root);
  for (const { key } of starts.keys()) setKey(draft, key, result[key]);
}
