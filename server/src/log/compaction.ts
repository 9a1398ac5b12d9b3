import * as Y from 'yjs';
import { BLANK, encodeRenamed } from '../../../src/sync/document/blanked-names.js';
import { CellTree } from '../../../src/sync/document/cell-tree.js';
import { compact } from '../../../src/sync/document/generation.js';
import { COUNT } from '../../../src/sync/document/names.js';
import { NO_RULES } from '../../../src/sync/document/node.js';
import { project } from '../../../src/sync/document/project.js';
import { garbageIn, type Full } from '../gate/size.js';
import { SEALED, sealedLog } from '../names.js';
import type { Edit } from './entries.js';
import { KeyDocument } from './key-document.js';
import type { KeyState } from './key-state.js';
import { removeCopies, seal } from './sealed.js';
import type { Turn } from './turn.js';

/** In bytes: less garbage is not worth a new generation, for which every device has to merge. */
const MIN_GARBAGE = 128 * 1024;

/** In milliseconds: a seal would stop an older device, so one that was seen this lately puts it off. */
const LATELY = 30 * 24 * 3600_000;

/** A document is looked at again once it has grown by this many bytes, and by an eighth. */
const MIN_GROWTH = 16 * 1024;

const sizesAtLastLook = new WeakMap<KeyDocument, number>();

function compacted({ doc, version }: KeyDocument): KeyDocument {
  const next = new KeyDocument(version);
  next.replay({ version, data: compact(doc), times: [], sources: [] });
  return next;
}

/** Gives the task that compacts a key whose garbage outweighs its data, or nothing. */
export function compactionFor(state: KeyState): ((turn: Turn) => Promise<void>) | undefined {
  const document = state.highest;
  if (!document || Date.now() - state.olderDeviceAt < LATELY) return undefined;
  const lastSize = sizesAtLastLook.get(document) ?? 0;
  if (document.size - lastSize < Math.max(MIN_GROWTH, lastSize / 8)) return undefined;
  const garbage = garbageIn(document);
  const isWorthIt = garbage >= MIN_GARBAGE && 2 * garbage >= document.measure();
  sizesAtLastLook.set(document, document.size);
  if (!isWorthIt) return undefined;

  return async (turn) => {
    const hasOlderDevice =
      Date.now() - turn.state.olderDeviceAt < LATELY ||
      [...turn.followers].some((one) => one.isOlder);
    if (turn.state.highest !== document || hasOlderDevice) return;
    const next = compacted(document);
    if (next.size <= 0.75 * document.measure()) await seal(turn, next);
  };
}

/** Compacts a full document if that makes room for the edit, and says whether it has. */
export async function makeRoom(
  turn: Turn,
  document: KeyDocument,
  { excess }: Full,
): Promise<boolean> {
  // Each seal leaves a copy, so a room that stays full must not be sealed for a few bytes.
  const wanted = Math.max(excess, document.measure() / 100);
  // The garbage is only estimated, so the result decides.
  if (2 * garbageIn(document) < wanted) return false;
  const next = compacted(document);
  if (document.measure() - next.size < wanted) return false;
  await seal(turn, next);
  return true;
}

/** The document without a trace of what it does not show. Its devices can still merge by it. */
function cleanCopy(document: KeyDocument): Edit {
  const whole = document.whole();
  const doc = new Y.Doc();
  const tree = new CellTree(doc, NO_RULES);
  Y.applyUpdate(doc, whole.data);
  project(tree.root);
  const [values, defaults] = [doc.getMap('values'), doc.getMap('defaults')];
  const blanks = new Map<string, string>();
  const isMark = (raw: unknown): boolean => Array.isArray(raw) && raw[0] === 'deleted';
  doc.transact(() => {
    for (const name of values._map.keys()) {
      const isShown = !!tree.find(name)?.isShown && !tree.ignored.has(`values${name}`);
      if (isShown) continue;
      // Sums are never removed, as a number that is written again allows for them.
      const isSum = name[name.lastIndexOf('/') + 1] === COUNT && !tree.ignored.has(`values${name}`);
      if (!isSum && !isMark(values.get(name))) values.delete(name);
      if (!defaults._map.has(name)) blanks.set(name, BLANK + blanks.size);
    }
  });
  const isNamed = (cell: string): boolean => !blanks.has(cell);
  return {
    version: document.version,
    data: encodeRenamed(doc, blanks),
    times: whole.times.map(([time, cells]) => [time, cells.filter(isNamed)]),
    sources: whole.sources.filter(([cell]) => isNamed(cell)),
  };
}

/** Compacts a key, and deletes every sealed copy that may hold deleted data. */
export async function compactWithoutTrace(turn: Turn): Promise<void> {
  const { state, name, logs } = turn;
  const document = state.highest;
  if (!document) return;
  const { clients } = document.doc.store;
  const isUntouched = clients.size === 1 && [...clients.values()][0]!.every((it) => !it.deleted);
  // Sealing again would cost the devices that have not yet heard of the last time their copy.
  if (state.facts.isClean && isUntouched) return;
  const kept = sealedLog(name, { generation: state.facts.generation, version: document.version });
  const start = `${SEALED}${name.log}#`;
  // Another key's name can start with this one's and a `#`.
  const isOwn = (copy: string): boolean => /^\d+#[^#]*$/.test(copy.slice(start.length));
  await removeCopies(logs, `${name.log}#`, (copy) => copy !== kept && isOwn(copy));
  await seal(turn, compacted(document), [cleanCopy(document)], { isClean: true });
}
