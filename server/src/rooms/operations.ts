import { FORMAT, FORMAT_VERSION } from '../../../src/addons/backup/format.js';
import { openBackup, type ImportSource } from '../../../src/addons/backup/open.js';
import { encodeValue, frozenCopy } from '../../../src/plugin.js';
import { SharedDocument } from '../../../src/sync/document/document.js';
import { NO_RULES } from '../../../src/sync/document/node.js';
import { MAX_VALUES, TooLarge } from '../../../src/sync/document/writer.js';
import { Damaged, Refused } from '../errors.js';
import { compactWithoutTrace } from '../log/compaction.js';
import { lineOf } from '../log/generations.js';
import { KeyState } from '../log/key-state.js';
import { takeOlderDocuments } from '../log/older.js';
import { factsOfEmptyKey, writeMark } from '../log/purge-mark.js';
import { removeCopies } from '../log/sealed.js';
import type { Turn } from '../log/turn.js';
import { viewOf } from '../log/view.js';
import { keysPrefix, SEALED, type KeyName, type RoomName } from '../names.js';
import { checkedKeyName, keysOf, type RoomContext, type StoredName } from './catalog.js';
import { writeValue } from './own-writes.js';

// What an operator does to a whole room. Each key takes its turn like any edit, so devices and other
// instances can go on meanwhile.

function withKey<T>(
  { keys }: RoomContext,
  { name, olderVersions }: Pick<StoredName, 'name' | 'olderVersions'>,
  work: (turn: Turn) => T | Promise<T>,
): Promise<T> {
  return keys.open(name).ask(true, async (turn) => {
    await takeOlderDocuments(turn, olderVersions);
    return work(turn);
  });
}

function noSuchRoom({ room }: RoomName): Error {
  return new Error(`There is no room ${JSON.stringify(room)}. "rooms" lists those that there are.`);
}

async function existingKeys(context: RoomContext, room: RoomName): Promise<StoredName[]> {
  const keys = await keysOf(context, room);
  if (!keys.length) throw noSuchRoom(room);
  return keys;
}

export async function exportRoom(context: RoomContext, room: RoomName): Promise<Blob> {
  const entries: [string, { version: number; value: unknown }][] = [];
  for (const stored of await existingKeys(context, room)) {
    const { version, value } = await withKey(context, stored, ({ state: { highest } }) => ({
      version: highest?.version ?? 1,
      value: highest && viewOf(highest).root.value,
    }));
    if (value === undefined) continue;
    const { key } = stored.name;
    entries.push([key, { version, value: await encodeValue(value, key, 'backup') }]);
  }
  const backup = {
    format: FORMAT,
    formatVersion: FORMAT_VERSION,
    keys: Object.fromEntries(entries),
  };
  return new Blob([JSON.stringify(backup, null, 2), '\n'], { type: 'application/json' });
}

/** Throws unless an empty key could hold the value. */
function checkFits({ limits }: RoomContext, { key }: KeyName, value: unknown): void {
  const trial = new SharedDocument('server', NO_RULES);
  const refuse = (problem: string): Error => new Error(`The backup's key "${key}" ${problem}.`);
  try {
    trial.capture(value);
  } catch (error) {
    throw error instanceof TooLarge ? refuse(`has more than ${MAX_VALUES} values`) : error;
  }
  if (trial.localNode) throw refuse('holds a Blob, or something else that no room can hold');
  if (trial.encode().length > limits.maxDocument) throw refuse('is larger than the server allows');
}

export async function restoreRoom(
  context: RoomContext,
  room: RoomName,
  source: ImportSource,
): Promise<string[]> {
  const entries = (await openBackup(source)).entries.filter(
    ([, { scope, value }]) => scope !== 'tab' && value !== undefined,
  );
  if (!entries.length) throw new Error('The backup holds no keys.');
  const writes = entries.map(([key, { version, value }]) => {
    const stored = { name: checkedKeyName(room, key), olderVersions: [version ?? 1] };
    return { key, version, stored, value: frozenCopy(value, [key]) };
  });
  const checkVersion = ({ state }: Turn, { key, version }: (typeof writes)[number]): void => {
    const present = state.highest?.version;
    if (version === undefined || present === undefined || version === present) return;
    const problem = `The backup has version ${version} of "${key}", and the room has ${present}.`;
    const remedy = 'The server cannot migrate. Import the backup on a device instead.';
    throw new Refused('outdated', `${problem} ${remedy}`);
  };

  // All keys are checked before the first is written.
  for (const write of writes) {
    checkFits(context, write.stored.name, write.value);
    await withKey(context, write.stored, (turn) => checkVersion(turn, write));
  }
  for (const write of writes) {
    await withKey(context, write.stored, (turn) => {
      checkVersion(turn, write);
      const document = turn.state.current(write.version ?? 1);
      writeValue(turn, document, write.value, context.limits.maxDocument);
    });
  }
  return writes.map(({ key }) => key);
}

export async function compactRoom(context: RoomContext, room: RoomName): Promise<void> {
  for (const stored of await existingKeys(context, room)) {
    await withKey(context, stored, compactWithoutTrace);
  }
}

async function purgeKey(turn: Turn, room: RoomName): Promise<void> {
  const { logs, name, state } = turn;
  let facts = await factsOfEmptyKey(logs, name);
  if (state.facts.purgedAt === facts.purgedAt) return;
  const line = lineOf(state.facts.generation);
  if (line > facts.purgedAt!) {
    // The key was sealed a moment ago, or the clock has been set back.
    await writeMark(logs, room, line);
    facts = await factsOfEmptyKey(logs, name);
  }
  turn.replaceState(new KeyState(facts));
}

export async function purgeRoom(context: RoomContext, room: RoomName): Promise<void> {
  const { storage, keys } = context;
  const prefix = keysPrefix(room);
  // Copies without a key are what a purge has left that was cut short.
  const exists =
    (await keysOf(context, room)).length || (await storage.list(SEALED + prefix)).length;
  if (!exists) throw noSuchRoom(room);
  await writeMark(storage, room, 0);
  const inMemory = keys.names.filter(({ path }) => path === room.path);
  const all = [
    ...(await keysOf(context, room)),
    ...inMemory.map((name) => ({ name, olderVersions: [] })),
  ];
  for (const stored of all) {
    const purge = (): Promise<void> => withKey(context, stored, (turn) => purgeKey(turn, room));
    await purge().catch(async (error: Error) => {
      // A log that cannot be read must go too.
      if (!(error.cause instanceof Damaged)) throw error;
      await storage.remove(stored.name.log);
      await purge();
    });
  }
  await removeCopies(storage, prefix);
}
