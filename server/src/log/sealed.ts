import * as Y from 'yjs';
import { FIRST_GENERATION, type DocumentId, type Standing } from '../../../src/sync/protocol.js';
import { Damaged } from '../errors.js';
import { SEALED, sealedLog } from '../names.js';
import type { Logs } from '../storage/storage.js';
import { decodeEntry, encodeEntry, sequenceAfter, type Edit, type KeyFacts } from './entries.js';
import { generationAfter, isEarlier } from './generations.js';
import type { KeyDocument } from './key-document.js';
import { KeyState } from './key-state.js';
import type { Turn } from './turn.js';

/** A device's own edits have few clients. A vector with more strangers than this is guessing. */
const MAX_UNKNOWN_CLIENTS = 1000;

/**
 * Ends the key's generation, and begins one with `next`. The copies are written first, and count only
 * once the key's log has a later generation. So the replacing of that log is the one step that decides.
 */
export async function seal(
  turn: Turn,
  next: KeyDocument,
  copies = turn.state.documents.map((document) => document.whole()),
  more?: Partial<KeyFacts>,
): Promise<void> {
  const { state, logs } = turn;
  const { generation, purgedAt, firstVersions } = state.facts;
  for (const edit of copies) {
    const name = sealedLog(turn.name, { generation, version: edit.version });
    await logs.replace(name, encodeEntry(name, sequenceAfter(0), { previous: 0, edits: [edit] }));
  }
  if (state.highest) next.takeTimesFrom(state.highest);
  const isFirst = generation === FIRST_GENERATION;
  const facts = {
    generation: generationAfter(generation),
    isSeeded: true,
    purgedAt,
    firstVersions: isFirst ? state.documents.map(({ version }) => version) : firstVersions,
    ...more,
  };
  turn.replaceState(new KeyState(facts, next));
}

/** A damaged copy counts as gone, so that its devices can go on. */
async function sealedCopy({ logs, name }: Turn, held: DocumentId): Promise<Edit | undefined> {
  const log = sealedLog(name, held);
  try {
    const [entry] = (await logs.read(log, 0)).entries;
    return entry && decodeEntry(log, entry).edits[0];
  } catch (error) {
    if (!(error instanceof Damaged)) throw error;
    return undefined;
  }
}

export async function standingOf(
  turn: Turn,
  held: DocumentId,
  current: KeyDocument,
): Promise<Standing> {
  const { state } = turn;
  const { generation, firstVersions } = state.facts;
  if (state.isPurged(held.generation)) return 'purged';
  if (held.generation === generation) {
    if (held.version === current.version) return 'current';
    return state.documents.some(({ version }) => version === held.version) ? 'open' : 'unknown';
  }
  if (!isEarlier(held.generation, generation)) return 'unknown';
  const isFirst = held.generation === FIRST_GENERATION;
  if (isFirst && firstVersions?.includes(held.version) === false) return 'unknown';
  return (await sealedCopy(turn, held)) ? 'sealed' : 'expired';
}

/** The whole of a sealed or open document, if the server has it. */
export async function heldDocument(turn: Turn, held: DocumentId): Promise<Edit | undefined> {
  const { state } = turn;
  if (state.isPurged(held.generation)) return undefined;
  if (isEarlier(held.generation, state.facts.generation)) return sealedCopy(turn, held);
  if (held.generation !== state.facts.generation) return undefined;
  return state.documents.find(({ version }) => version === held.version)?.whole();
}

/**
 * Whether a device shows that it has held a document, which may have data that was deleted since.
 * A later generation's id is proof enough. In the first, the device must know one of the writers.
 */
export function hasHeld(held: DocumentId, vector: Uint8Array | undefined, { data }: Edit): boolean {
  if (held.generation !== FIRST_GENERATION) return true;
  const writers = Y.parseUpdateMeta(data).to;
  const claimed = vector ? [...Y.decodeStateVector(vector).keys()] : [];
  const shared = claimed.filter((client) => writers.has(client)).length;
  return shared > 0 && claimed.length - shared <= MAX_UNKNOWN_CLIENTS;
}

/** Deletes the sealed copies whose name goes on with `prefix`, and for which `isChosen` holds. */
export async function removeCopies(
  logs: Logs,
  prefix: string,
  isChosen: (name: string, sealedAt: Date) => boolean = () => true,
): Promise<void> {
  for (const { name, changedAt } of await logs.list(SEALED + prefix)) {
    if (isChosen(name, changedAt)) await logs.remove(name);
  }
}
