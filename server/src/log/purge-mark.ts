import { createHash } from 'node:crypto';
import { FIRST_GENERATION } from '../../../src/sync/protocol.js';
import { purgeLog, type KeyName, type RoomName } from '../names.js';
import type { Logs } from '../storage/storage.js';
import { decodeEntry, encodeEntry, sequenceAfter, type KeyFacts } from './entries.js';
import { firstOfLine } from './generations.js';

// A purge leaves one mark for its room, and no log for any key. So the mark also covers keys that
// only a device knows of, and no key's name stays behind.

async function readMark(logs: Logs, room: RoomName): Promise<KeyFacts | undefined> {
  const { entries } = await logs.read(purgeLog(room), 0);
  return entries[0] && decodeEntry(purgeLog(room), entries[0]).facts;
}

/** Marks every line of generations that began up to now, or up to `latestLine`, as purged. */
export async function writeMark(logs: Logs, room: RoomName, latestLine: number): Promise<void> {
  const earlier = (await readMark(logs, room))?.purgedAt ?? 0;
  const purgedAt = Math.max(Date.now(), latestLine, earlier + 1);
  const facts = { generation: firstOfLine(purgedAt + 1), purgedAt };
  const name = purgeLog(room);
  await logs.replace(name, encodeEntry(name, sequenceAfter(0), { previous: 0, facts, edits: [] }));
}

/** What is true of a key that has no log. All instances come to the same. */
export async function factsOfEmptyKey(logs: Logs, name: KeyName): Promise<KeyFacts> {
  const mark = await readMark(logs, name);
  if (!mark) return { generation: FIRST_GENERATION };
  const secret = createHash('sha256').update(mark.generation).update(name.log).digest('base64url');
  return { ...mark, generation: firstOfLine(mark.purgedAt! + 1, secret.slice(0, 16)) };
}
