import * as Y from 'yjs';
import { CellTree } from '../../../src/sync/document/cell-tree.js';
import { NO_RULES } from '../../../src/sync/document/node.js';
import { FIRST_GENERATION } from '../../../src/sync/protocol.js';
import { Damaged, messageOf } from '../errors.js';
import type { OlderDocument } from '../storage/storage.js';
import type { KeyState } from './key-state.js';
import type { Turn } from './turn.js';

// What the first release has left: its stored documents, and devices that still run it.

/** A document of the first release is found by its name, so this many versions on each side are tried. */
const NEAR = 100;

/** In milliseconds: the log notes an older device at most this often. */
const NOTE_INTERVAL = 24 * 3600_000;

const triedVersions = new WeakMap<KeyState, Set<number>>();

function versionsNear(version: number): number[] {
  const all = Array.from({ length: 2 * NEAR + 1 }, (_, i) => version - NEAR + i);
  return all.filter((near) => near >= 0 && Number.isSafeInteger(near));
}

function read({ name, data }: OlderDocument): Uint8Array {
  const doc = new Y.Doc();
  try {
    Y.applyUpdate(doc, new Uint8Array(data));
  } catch (cause) {
    const message = `The first release's document "${name}" is damaged: ${messageOf(cause)}`;
    throw new Damaged(message, { cause });
  }
  // No device has seen what waits for a missing update, and its sender still has it.
  doc.store.pendingStructs = doc.store.pendingDs = null;
  const tree = new CellTree(doc, NO_RULES);
  // The first release stored a bad cell in the root's place, which hid all others from new devices.
  if (tree.root.guess) tree.setCell(tree.root, 'values', tree.root.guess);
  return Y.encodeStateAsUpdate(doc);
}

/** Moves the key's documents of the first release into its log, if there are any near `versions`. */
export async function takeOlderDocuments(turn: Turn, versions: readonly number[]): Promise<void> {
  const { state, name } = turn;
  const { older } = turn.logs;
  const isFirst = state.facts.generation === FIRST_GENERATION;
  if (!older || (!isFirst && !state.isPurged(FIRST_GENERATION))) return;
  const tried = triedVersions.get(state) ?? new Set();
  const untried = [0, ...versions].filter((version) => !tried.has(version));
  if (!untried.length) return;
  triedVersions.set(state, tried);
  for (const version of untried) tried.add(version);

  for (const found of await older.find(name.log, [...new Set(untried.flatMap(versionsNear))])) {
    turn.cleanUps.push(() => older.remove(found));
    if (!isFirst) continue;
    const data = read(found);
    const document = state.document(Number(found.name.slice(name.log.length + 1)));
    const edit = document.edit(() => (Y.applyUpdate(document.doc, data), []));
    if (edit) turn.record(document, edit);
    noteOlderDevice(turn);
  }
}

export function noteOlderDevice(turn: Turn): void {
  const { state } = turn;
  if (!state.highest || Date.now() - state.olderDeviceAt < NOTE_INTERVAL) return;
  state.olderDeviceAt = Date.now();
  turn.hasNewOlderDevice = true;
}
