import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { codeOf, unlessMissing } from '../errors.js';
import { makeFolder } from '../storage/files.js';

// Node has no lock that the system takes back from a killed process. So a file names the holder, and
// whoever finds it works out whether that holder still runs.

const FILE = 'server.lock';

/** In milliseconds: a holder touches the file this often. One on another machine is watched longer. */
export const TOUCH_INTERVAL = 1000;
const WATCH_TIME = 10_000;

interface Holder {
  readonly pid: number;
  /** Where that id has a meaning. */
  readonly machine: string;
  /** Tells the process from a later one with the same id, where the system shows that. */
  readonly startedAt?: string;
  /** Tells the folder from a copy of it. */
  readonly folder: string;
  readonly name: string;
}

export class FolderInUse extends Error {}

/** Gives `null` for a process that has ended, and is only waiting for its parent to hear of that. */
async function startOf(pid: number): Promise<string | null | undefined> {
  const line = await fs.readFile(`/proc/${pid}/stat`, 'utf8').catch(() => undefined);
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? null : fields?.[19];
}

async function thisHolder(folder: string, name: string): Promise<Holder> {
  const namespace = await fs.readlink('/proc/self/ns/pid').catch(() => '');
  const { ino } = await fs.stat(folder, { bigint: true });
  const startedAt = (await startOf(process.pid)) ?? undefined;
  return { pid: process.pid, machine: hostname() + namespace, startedAt, folder: `${ino}`, name };
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

async function isTouched(file: string): Promise<boolean> {
  const touchedAt = async (): Promise<number | undefined> =>
    (await fs.stat(file).catch(unlessMissing))?.mtimeMs;
  const first = await touchedAt();
  for (let waited = 0; waited < WATCH_TIME; waited += 100) {
    await pause(100);
    const now = await touchedAt();
    if (now !== first) return now !== undefined;
  }
  return false;
}

async function isRunning(file: string, text: string, own: Holder): Promise<boolean> {
  let holder: Holder;
  try {
    holder = JSON.parse(text) as Holder;
  } catch {
    // Its holder is still writing it, or lost its power while it did.
    return isTouched(file);
  }
  if (holder.folder !== own.folder) return false;
  if (holder.machine !== own.machine) return isTouched(file);
  if (!exists(holder.pid)) return false;
  const startedAt = await startOf(holder.pid);
  return startedAt === undefined ? isTouched(file) : startedAt === holder.startedAt;
}

/** Keeps a second server out of a folder. */
export class FolderLock {
  readonly #folder: string;
  readonly #file: string;
  readonly #name = randomUUID();

  constructor(folder: string) {
    this.#folder = folder;
    this.#file = join(folder, FILE);
  }

  /** Takes the lock, or shows that it is still held. Throws `FolderInUse` if another server has it. */
  async take(): Promise<void> {
    for (;;) {
      const text = await fs.readFile(this.#file, 'utf8').catch(unlessMissing);
      if (text?.includes(this.#name)) return fs.utimes(this.#file, new Date(), new Date());
      await makeFolder(this.#folder);
      const own = await thisHolder(this.#folder, this.#name);
      if (text !== undefined) {
        if (await isRunning(this.#file, text, own)) {
          throw new FolderInUse(
            'Another server is using it. Stop that one, or give this one its own.',
          );
        }
        await this.#removeIf((now) => now === text);
      }
      await fs
        .writeFile(this.#file, JSON.stringify(own), { flag: 'wx' })
        .catch((error: unknown) => {
          if (codeOf(error) !== 'EEXIST') throw error;
        });
    }
  }

  async release(): Promise<void> {
    await this.#removeIf((text) => text.includes(this.#name)).catch(() => {});
  }

  async #removeIf(isChosen: (text: string) => boolean): Promise<void> {
    const text = await fs.readFile(this.#file, 'utf8').catch(unlessMissing);
    if (text !== undefined && isChosen(text)) await fs.rm(this.#file, { force: true });
  }
}

/** What the running server that holds the folder has written of itself, if there is one. */
export async function holderOf(folder: string): Promise<string | undefined> {
  const file = join(folder, FILE);
  const text = await fs.readFile(file, 'utf8').catch(unlessMissing);
  return text && (await isRunning(file, text, await thisHolder(folder, ''))) ? text : undefined;
}
