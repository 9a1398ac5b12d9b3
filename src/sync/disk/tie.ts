import { withoutExcluded } from '../../persistence/options/exclude.js';
import { freeze } from '../../tree/nodes.js';
import { isRoomName } from '../address.js';
import { syncError } from '../status.js';
import type { Target } from '../target.js';
import { continues, Logs } from './logs.js';
import type { SyncState } from './state.js';

/** The key in this tab's memory, at the moment of the `sync()` call. */
export interface MemoryAtCall {
  readonly value: Promise<unknown>;
  /** What memory had then, which is not yet the value if the key was still loading. */
  readonly peeked: unknown;
  /** It was loaded, and had no writes under way. */
  readonly isSaved: boolean;
}

/**
 * Ties the key's data to the room before anything is sent, so that even edits which never reached
 * this room cannot enter another. Gives the sync state, or nothing after a logout or a stop.
 *
 * For a first join it notes the value from which edits count. A `clear(key)` must not look like an
 * edit of that value, or the join would delete the room's data. So the first transaction, which is
 * asked for during the `sync()` call, leaves a state that any later `clear(key)` deletes.
 */
export async function tieToRoom(
  target: Target,
  memory: MemoryAtCall,
  stopped: AbortSignal,
): Promise<SyncState | undefined> {
  const { key, address, disk, logout } = target;
  const logs = new Logs(target);
  const first = disk.transact('readwrite', async (transaction) => {
    const [isOver] = await Promise.all([logout.hasHappened(transaction), logs.read(transaction)]);
    const { value, head, version, hasUnloadRecords } = logs.value;
    const { version: declared, rules } = target.settings();
    const stored = !hasUnloadRecords && version === declared ? { value: freeze(value) } : undefined;
    let device: string | undefined;
    if (!isOver && !logs.state && isRoomName(address)) {
      // The page may be gone before the second transaction, so this one notes the best start it knows.
      const peeked = { value: withoutExcluded(memory.peeked, rules.exclude) };
      const start = stored ?? (head === undefined && !hasUnloadRecords ? peeked : undefined);
      const state = logs.newState(address.room, declared, undefined);
      logs.planState(transaction, { ...state, start });
      await transaction.write();
      device = state.device;
    }
    // Memory may not have heard of another tab's last commit yet.
    return { head, device, stored: memory.isSaved ? stored : undefined };
  });
  const [atCall, inMemory] = await Promise.all([first, memory.value]);
  if (!atCall) throw syncError(key, 'IndexedDB is not available.', { reason: 'storage' });
  logs.confirm();
  if (!isRoomName(address)) {
    const problem = "the room's name is too long, or could be taken for a file's path.";
    throw syncError(key, problem, { reason: 'refused' });
  }
  if (!stopped.aborted) await target.flush();
  if (stopped.aborted) return undefined;

  let isNews = false;
  const tied = await disk.transact('readwrite', async (transaction) => {
    const [isOver] = await Promise.all([logout.hasHappened(transaction), logs.read(transaction)]);
    if (isOver) return undefined;
    const { version, rules } = target.settings();
    const stored = logs.stateFor(address.room, version);
    isNews = stored?.version !== version;
    if (stored?.isJoined || (stored?.start && stored.device !== atCall.device)) return stored;
    const isCleared =
      !logs.state || (atCall.head !== undefined && !continues(logs.value.head, atCall.head));
    const start = isCleared ? undefined : (atCall.stored ?? { value: inMemory }).value;
    const state = logs.newState(address.room, version, withoutExcluded(start, rules.exclude));
    logs.planState(transaction, state);
    await transaction.write();
    isNews = true;
    return state;
  });
  // A tab that syncs another room or an older version must learn that it has to stop.
  if (isNews) disk.announce(key);
  return tied;
}
