import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Damaged, unlessMissing } from '../errors.js';
import { firstLine, frame, nameIn, parse, SEQUENCE } from './file-format.js';
import { inLine } from './flushes.js';
import type { LogEntry, LogInfo, LogTail, OlderDocument, SyncStorage } from './storage.js';

const LOG = /^[\da-f]{64}\.log$/;
const OLDER = /^[\da-f]{64}\.yjs$/;

/** A file that was being written when the process was killed. */
const TEMPORARY = /^[\da-f]{64}\.(log|yjs)\.[\da-f-]{36}\.tmp$/;

/** More than the first line of any file. */
const START_BYTES = 4096;

/** A file is named by a hash, so no room's name ever becomes a path. */
function fileName(name: string, extension: 'log' | 'yjs'): string {
  return `${createHash('sha256').update(name).digest('hex')}.${extension}`;
}

/** No file stays open, so a write never goes to one that has been deleted or replaced. */
async function withFile<T>(
  path: string,
  flags: string,
  work: (file: fs.FileHandle) => Promise<T>,
): Promise<T> {
  const file = await fs.open(path, flags, 0o600);
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

/** Makes a folder's entries outlast a power cut. */
async function flushFolder(folder: string): Promise<void> {
  // Windows cannot open a folder.
  if (process.platform !== 'win32')
    await withFile(folder, 'r', (file) => inLine(() => file.sync()));
}

export async function makeFolder(folder: string): Promise<void> {
  const first = await fs.mkdir(folder, { recursive: true });
  if (!first) return;
  for (let made = folder; made.length >= first.length; made = dirname(made)) {
    await flushFolder(dirname(made));
  }
}

/** One file for each log. Only one process may use the folder. */
class Files implements SyncStorage {
  readonly #folder: string;
  readonly #olderFiles: Set<string>;
  /** The name of the log in each file that has been listed. */
  readonly #names = new Map<string, string | undefined>();

  constructor(folder: string, olderFiles: Set<string>) {
    this.#folder = folder;
    this.#olderFiles = olderFiles;
  }

  async read(name: string, after: number): Promise<LogTail> {
    const path = this.#pathOf(name);
    const reading = withFile(path, 'r+', async (file) => {
      const bytes = await file.readFile();
      const { entries, length } = parse(name, bytes);
      if (length < bytes.length) await file.truncate(length);
      // A process that was killed may have written what it never flushed, and this is about to be served.
      await inLine(() => file.datasync());
      await flushFolder(this.#folder);
      return entries;
    });
    const entries = await reading.catch((error: unknown) => {
      if (error instanceof Damaged) error.message = `The file ${path} is damaged. ${error.message}`;
      return unlessMissing(error) ?? [];
    });
    return {
      end: entries.at(-1)?.sequence ?? 0,
      entries: entries.filter(({ sequence }) => sequence > after),
    };
  }

  append(name: string, entry: LogEntry, previous: number): Promise<void> {
    return withFile(this.#pathOf(name), 'r+', async (file) => {
      const { size } = await file.stat();
      const last = Buffer.alloc(SEQUENCE);
      await file.read(last, 0, SEQUENCE, Math.max(0, size - SEQUENCE));
      if (last.readDoubleBE() !== previous) throw new Error('Someone else has changed the file.');
      const bytes = frame(entry);
      try {
        const { bytesWritten } = await file.write(bytes, 0, bytes.length, size);
        if (bytesWritten < bytes.length) throw new Error('The disk has taken only a part.');
        await inLine(() => file.datasync());
      } catch (error) {
        // After a failed flush the system may show these bytes, and still never write them.
        await file.truncate(size).catch(() => {});
        throw error;
      }
    });
  }

  async replace(name: string, entry: LogEntry): Promise<void> {
    const path = this.#pathOf(name);
    const temporary = `${path}.${randomUUID()}.tmp`;
    await makeFolder(this.#folder);
    try {
      await withFile(temporary, 'wx', async (file) => {
        await file.writeFile(Buffer.concat([firstLine(name), frame(entry)]));
        await inLine(() => file.sync());
      });
      await fs.rename(temporary, path);
    } catch (error) {
      await fs.rm(temporary, { force: true }).catch(() => {});
      throw error;
    }
    await flushFolder(this.#folder);
  }

  async remove(name: string): Promise<void> {
    await this.#delete(fileName(name, 'log'));
  }

  async list(prefix: string): Promise<LogInfo[]> {
    const logs: LogInfo[] = [];
    for (const file of (await fs.readdir(this.#folder).catch(unlessMissing)) ?? []) {
      const name = LOG.test(file) ? await this.#nameIn(file).catch(unlessMissing) : undefined;
      if (!name?.startsWith(prefix)) continue;
      const stats = await fs.stat(join(this.#folder, file)).catch(unlessMissing);
      if (stats) logs.push({ name, size: stats.size, changedAt: stats.mtime });
    }
    return logs;
  }

  readonly older = {
    find: async (log: string, versions: readonly number[]): Promise<OlderDocument[]> => {
      const found: OlderDocument[] = [];
      for (const version of this.#olderFiles.size ? versions : []) {
        const name = `${log}#${version}`;
        const file = fileName(name, 'yjs');
        if (!this.#olderFiles.has(file)) continue;
        const data = await fs.readFile(join(this.#folder, file)).catch(unlessMissing);
        if (data) found.push({ name, data });
      }
      return found;
    },
    remove: ({ name }: OlderDocument): Promise<void> => this.#delete(fileName(name, 'yjs')),
  };

  async check(): Promise<void> {
    await makeFolder(this.#folder);
    await fs.access(this.#folder, fs.constants.R_OK | fs.constants.W_OK);
  }

  async close(): Promise<void> {}

  #pathOf(name: string): string {
    return join(this.#folder, fileName(name, 'log'));
  }

  async #delete(file: string): Promise<void> {
    await fs.rm(join(this.#folder, file), { force: true });
    await flushFolder(this.#folder);
    this.#names.delete(file);
    this.#olderFiles.delete(file);
  }

  async #nameIn(file: string): Promise<string | undefined> {
    if (!this.#names.has(file)) {
      const { buffer } = await withFile(join(this.#folder, file), 'r', (opened) =>
        opened.read(Buffer.alloc(START_BYTES), 0, START_BYTES, 0),
      );
      this.#names.set(file, nameIn(buffer));
    }
    return this.#names.get(file);
  }
}

export async function openFiles(dir: string): Promise<SyncStorage> {
  const folder = resolve(dir);
  await makeFolder(folder);
  const files = await fs.readdir(folder);
  for (const file of files) if (TEMPORARY.test(file)) await fs.rm(join(folder, file));
  const storage = new Files(folder, new Set(files.filter((file) => OLDER.test(file))));
  await storage.check();
  return storage;
}
