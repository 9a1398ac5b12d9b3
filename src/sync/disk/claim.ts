import { withoutExcluded } from '../../persistence/options/exclude.js';
import type { Target } from '../target.js';
import { Logs, type SyncState } from './logs.js';

/**
 * Ties the key's data to the room before anything is sent, so that even edits which never reached
 * this room cannot enter another. Gives the sync state, or nothing after a logout. `start` is the
 * key's value at the `sync()` call.
 */
export async function claim(target: Target, start: unknown): Promise<SyncState | undefined> {
  const { key, address, disk, login } = target;
  let isNew = false;
  const claimed = await disk.transact('readwrite', async (transaction) => {
    const logs = new Logs(target);
    const [isOver] = await Promise.all([login.isOver(transaction), logs.read(transaction)]);
    if (isOver) return undefined;
    const { version, rules } = target.settings();
    let state = logs.stateFor(address.room, version);
    if ((isNew = !state)) {
      state = logs.newState(address.room, version);
      if (rules.counters.length)
        state = { ...state, start: { value: withoutExcluded(start, rules.exclude) } };
      logs.planState(transaction, state);
      await transaction.write();
    }
    return state;
  });
  // A tab that syncs another room or an older version must learn that it has to stop.
  if (isNew) disk.announce(key);
  return claimed;
}
