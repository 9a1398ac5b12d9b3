import { resolve } from 'node:path';
import { messageOf } from '../errors.js';
import type { RoomCommand } from '../rooms/commands.js';
import { openFiles } from '../storage/files.js';
import type { SyncStorage } from '../storage/storage.js';
import { FolderInUse, FolderLock, TOUCH_INTERVAL } from './lock.js';
import { answerRequests, clearRequests, LOOK_INTERVAL } from './requests.js';

/** Runs `task` again and again, never twice at once. Gives the function that ends that. */
function repeat(interval: number, task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  const timer = setInterval(() => {
    running ??= task().finally(() => (running = undefined));
  }, interval).unref();
  return async () => {
    clearInterval(timer);
    await running;
  };
}

/** The files of a folder, as the one server that holds it. It also does what commands ask of it. */
export async function openFolder(
  dir: string,
  run: (command: RoomCommand) => Promise<string>,
  log: (message: string) => void,
): Promise<SyncStorage> {
  const folder = resolve(dir);
  const lock = new FolderLock(folder);
  await lock.take();
  const files = await clearRequests(folder)
    .then(() => openFiles(folder))
    .catch(async (error: unknown) => {
      await lock.release();
      throw error;
    });

  /** Set while another server has the folder, as after this one was frozen for a long time. */
  let loss: FolderInUse | undefined;
  const stopTouching = repeat(TOUCH_INTERVAL, async () => {
    // A folder that cannot be written fails every write, which reports it.
    const error: unknown = await lock.take().catch((cause: unknown) => cause);
    if (error instanceof FolderInUse && !loss) log(`The folder is lost. ${error.message}`);
    loss = error instanceof FolderInUse ? error : undefined;
  });
  let lastProblem: string | undefined;
  const stopAnswering = repeat(LOOK_INTERVAL, async () => {
    const problem = loss ? undefined : await answerRequests(folder, run).catch(messageOf);
    if (problem && problem !== lastProblem) log(`A command cannot be answered: ${problem}`);
    lastProblem = problem ?? undefined;
  });
  const whileHeld =
    <Args extends unknown[], T>(method: (...args: Args) => Promise<T>) =>
    (...args: Args): Promise<T> =>
      loss ? Promise.reject(loss) : method.apply(files, args);

  return {
    read: whileHeld(files.read),
    append: whileHeld(files.append),
    replace: whileHeld(files.replace),
    remove: whileHeld(files.remove),
    list: whileHeld(files.list),
    check: whileHeld(files.check),
    older: files.older,
    async close() {
      await stopAnswering();
      await stopTouching();
      await lock.release();
    },
  };
}
