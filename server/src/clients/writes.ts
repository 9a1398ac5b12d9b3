import { project } from '../../../src/sync/document/project.js';
import {
  FIRST_GENERATION,
  type DocumentId,
  type RefusedRecord,
} from '../../../src/sync/protocol.js';
import { messageOf, Refused } from '../errors.js';
import { passGate, type Passed } from '../gate/gate.js';
import type { TimeOf } from '../gate/latest.js';
import type { Judge } from '../gate/records.js';
import type { SizeLimits } from '../gate/size.js';
import { readUpdate, type Update } from '../gate/update.js';
import { KeyDocument } from '../log/key-document.js';
import { KeyState } from '../log/key-state.js';
import { seal } from '../log/sealed.js';
import { Spoiled, type Follower, type Turn } from '../log/turn.js';
import { viewOf } from '../log/view.js';
import type { Metrics } from '../metrics.js';
import type { Rules, Writing } from '../rules.js';
import { noteLostSeed } from './seed-pause.js';

// The ways in which a device changes a key: an upload, and a seed.

export interface WriteContext {
  readonly limits: SizeLimits;
  readonly rules: Rules;
  readonly metrics: Metrics;
}

export interface Upload extends Writing {
  readonly data: Uint8Array;
  readonly timeOf: TimeOf;
  /** Whether it holds others' edits that the server has lost. An older device does not say. */
  readonly isRefill: boolean | 'perhaps';
  readonly sender: Follower;
}

const UNTIMED: TimeOf = () => 0;

/** A new document that holds `update`. Throws if `judge` refuses any of it. */
function acceptWhole(
  { limits }: WriteContext,
  version: number,
  update: Update,
  judge: Judge | undefined,
): KeyDocument {
  const whole = (given?: Judge): [KeyDocument, Passed] => {
    const document = new KeyDocument(version);
    try {
      return [document, passGate(document, update, { limits, timeOf: UNTIMED, judge: given })];
    } catch (cause) {
      if (cause instanceof Refused) throw cause;
      throw new Refused('malformed', `The update cannot be applied: ${messageOf(cause)}`, {
        cause,
      });
    }
  };
  // A judged update loses the marks of deleted records, which a whole document must keep.
  const [refused] = judge ? whole(judge)[1].refused : [];
  if (refused) throw new Refused('refused', refused.message);
  return whole()[0];
}

/** Checks an upload that speaks for everyone as a whole. Gives the judge for any other. */
async function judgeFor(
  context: WriteContext,
  { state }: Turn,
  document: KeyDocument,
  upload: Upload,
  update: Update,
): Promise<Judge | undefined> {
  const { rules } = context;
  const { isRefill, version } = upload;
  if (!document.isEmpty) {
    if (isRefill !== true || !rules.validates) return rules.judge(upload, false);
    throw new Refused('refused', 'The server has this key, and its rules take no refill of it.');
  }
  if (!update.structs.length) return undefined;
  // The first edit of a higher version replaces the room's data for all who come later.
  if (isRefill === true || state.highest) await rules.checkSeed(upload);
  else if (!isRefill || !rules.validates) return rules.judge(upload, false);
  else if (!(await rules.allowsSeed(upload))) {
    // Taking back a part of what may be everyone's data would delete it on the devices that have it.
    acceptWhole(context, version, update, rules.judge(upload, false));
    return rules.judge(upload, false);
  }
  if (rules.validates) acceptWhole(context, version, update, rules.judge(upload, true));
  return undefined;
}

export async function takeUpload(
  context: WriteContext,
  turn: Turn,
  document: KeyDocument,
  upload: Upload,
): Promise<RefusedRecord[]> {
  const { limits, rules, metrics } = context;
  const update = readUpdate(upload.data, limits.maxCells);
  const judge = await judgeFor(context, turn, document, upload, update);
  const view = rules.hearsChanges ? viewOf(document) : undefined;
  let passed: Passed;
  try {
    passed = passGate(document, update, { limits, timeOf: upload.timeOf, judge });
  } catch (cause) {
    if (cause instanceof Refused) throw cause;
    throw new Spoiled(`An update cannot be applied: ${messageOf(cause)}`, { cause });
  }
  const { edit, isCorrected, refused } = passed;
  if (!edit) return refused;
  turn.record(document, edit, isCorrected ? undefined : upload.sender);
  turn.later(() => metrics.edited(refused.length));
  if (view) {
    const patches = project(view.root);
    const { value } = view.root;
    turn.later(() => rules.announce(upload, patches, value));
  }
  return refused;
}

function seedFrom(
  context: WriteContext,
  turn: Turn,
  writing: Writing,
  data: Uint8Array,
): KeyDocument {
  const { rules, limits } = context;
  const update = readUpdate(data, limits.maxCells);
  const next = acceptWhole(context, writing.version, update, rules.judge(writing, true));
  if (next.isEmpty) throw new Refused('malformed', 'A seed must hold a value.');
  if (rules.hearsChanges) {
    const { highest } = turn.state;
    const [previous, value] = [highest && viewOf(highest).root.value, viewOf(next).root.value];
    turn.later(() => rules.announce(writing, [{ op: 'set', path: [], value, previous }], value));
  }
  return next;
}

/** Begins a generation of a higher version, unless the room has changed since `revision`. */
export async function takeSeed(
  context: WriteContext,
  turn: Turn,
  writing: Writing,
  { data, revision }: { data: Uint8Array; revision: number | undefined },
): Promise<void> {
  const { highest } = turn.state;
  if (highest && highest.version >= writing.version) {
    throw new Refused('outdated', `The room has version ${highest.version} already.`);
  }
  await context.rules.checkSeed(writing);
  if (!highest || highest.revision !== revision) {
    if (highest) noteLostSeed(highest);
    throw new Refused('moved', 'The room has changed since it was migrated.');
  }
  await seal(turn, seedFrom(context, turn, writing, data));
}

/** Brings back a generation that the server has lost. */
export async function takeRefill(
  context: WriteContext,
  turn: Turn,
  writing: Writing,
  { data, held }: { data: Uint8Array; held: DocumentId },
): Promise<void> {
  const { state } = turn;
  if (state.highest || state.isPurged(held.generation)) {
    throw new Refused('moved', 'The key is not empty, or was purged.');
  }
  const refill = { ...writing, version: held.version };
  await context.rules.checkSeed(refill);
  const next = seedFrom(context, turn, refill, data);
  const { generation } = held;
  const isSeeded = generation !== FIRST_GENERATION;
  turn.replaceState(new KeyState({ generation, isSeeded, purgedAt: state.facts.purgedAt }, next));
}
