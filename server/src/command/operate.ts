import { stat } from 'node:fs/promises';
import { unlessMissing } from '../errors.js';
import { FolderInUse, holderOf } from '../folder/lock.js';
import { request } from '../folder/requests.js';
import { runCommand, type RoomCommand } from '../rooms/commands.js';
import { createSyncServer } from '../server.js';
import type { SyncServerOptions } from '../types.js';

/** With a database, the command is one more instance. */
async function runHere(options: SyncServerOptions, command: RoomCommand): Promise<string> {
  const server = await createSyncServer(options);
  try {
    return await runCommand(server, command);
  } finally {
    await server.close();
  }
}

/** The server could not read what root writes into its folder. */
async function actAsOwnerOf(dir: string): Promise<void> {
  const stats = await stat(dir).catch(unlessMissing);
  if (!stats?.isDirectory()) throw new Error(`There is no folder "${dir}". See --dir.`);
  if (process.getuid?.() !== 0 || stats.uid === 0) return;
  process.setgid!(stats.gid);
  process.setuid!(stats.uid);
}

/** Does a command, itself or through the server that holds the folder. Gives what it prints. */
export async function operate(options: SyncServerOptions, command: RoomCommand): Promise<string> {
  if (options.database) return runHere(options, command);
  const { dir = 'data' } = options;
  await actAsOwnerOf(dir);
  // Each command can be done twice, so one whose server has ended in the middle is simply repeated.
  for (;;) {
    const holder = await holderOf(dir);
    const output = await (holder
      ? request(dir, command, async () => (await holderOf(dir)) === holder)
      : runHere(options, command).catch((error: Error) => {
          if (!(error.cause instanceof FolderInUse)) throw error;
        }));
    if (output !== undefined) return output;
  }
}
