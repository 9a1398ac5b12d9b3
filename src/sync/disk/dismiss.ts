import type { Target } from '../target.js';
import { Logs } from './logs.js';

/** Deletes stored conflicts. Any tab may do so, whether or not its sync is running. */
export async function dismissConflicts(target: Target, ids: ReadonlySet<string>): Promise<void> {
  await target.disk.transact('readwrite', async (transaction) => {
    const logs = new Logs(target);
    await logs.read(transaction);
    const { state } = logs;
    if (!state?.conflicts) return;
    const conflicts = state.conflicts.filter(({ id }) => !ids.has(id));
    logs.planState(transaction, { ...state, conflicts });
    await transaction.write();
  });
  target.disk.announce(target.key);
}
