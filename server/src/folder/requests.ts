import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { messageOf, unlessMissing } from '../errors.js';
import type { RoomCommand } from '../rooms/commands.js';

// Only one process may write a folder's logs. So a command leaves its request there as a file, and the
// running server leaves the answer. Whoever can do that could change the logs anyway.

/** In milliseconds: how often each side looks. */
export const LOOK_INTERVAL = 200;

const MAILBOX = 'requests';

interface Answer {
  readonly output?: string;
  readonly error?: string;
}

async function put(path: string, content: unknown): Promise<void> {
  await fs.writeFile(`${path}.tmp`, JSON.stringify(content), { mode: 0o600 });
  await fs.rename(`${path}.tmp`, path);
}

/** What killed processes have left must not run later, and may hold a room's data. */
export async function clearRequests(folder: string): Promise<void> {
  await fs.rm(join(folder, MAILBOX), { recursive: true, force: true });
}

export async function answerRequests(
  folder: string,
  run: (command: RoomCommand) => Promise<string>,
): Promise<void> {
  const mailbox = join(folder, MAILBOX);
  for (const file of (await fs.readdir(mailbox).catch(unlessMissing)) ?? []) {
    if (!file.endsWith('.request')) continue;
    const path = join(mailbox, file);
    const text = await fs.readFile(path, 'utf8');
    await fs.rm(path);
    const answer: Answer = await (async () => run(JSON.parse(text) as RoomCommand))().then(
      (output) => ({ output }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    await put(path.replace(/request$/, 'answer'), answer);
  }
}

/** Has the running server do a command. Gives nothing if `hasServer` says that it has ended. */
export async function request(
  folder: string,
  command: RoomCommand,
  hasServer: () => Promise<boolean>,
): Promise<string | undefined> {
  const mailbox = join(folder, MAILBOX);
  const path = join(mailbox, randomUUID());
  await fs.mkdir(mailbox, { recursive: true, mode: 0o700 });
  try {
    await put(`${path}.request`, command);
    for (let isRunning = true; ; isRunning = await hasServer()) {
      await pause(LOOK_INTERVAL / 2);
      const text = await fs.readFile(`${path}.answer`, 'utf8').catch(unlessMissing);
      if (text === undefined && isRunning) continue;
      const { output, error } = JSON.parse(text ?? '{}') as Answer;
      if (error !== undefined) throw new Error(error);
      return output;
    }
  } finally {
    for (const kind of ['request', 'answer']) await fs.rm(`${path}.${kind}`, { force: true });
    // Another command may still be waiting there.
    await fs.rmdir(mailbox).catch(() => {});
  }
}
