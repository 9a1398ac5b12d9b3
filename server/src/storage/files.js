/** @import { Storage } from './storage.js' */
import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { digest } from './storage.js';

/** The name of a file that a save is writing, or was writing when the process was killed. */
const TEMPORARY = /^[\da-f]{64}\.yjs\.[\da-f-]{36}\.tmp$/;

/**
 * Makes a file's new content, or a folder's new entries, outlast a power cut.
 *
 * @param {string} path
 * @param {Uint8Array} [content]
 * @returns {Promise<void>}
 */
async function flush(path, content) {
  const handle = await open(path, content ? 'wx' : 'r', 0o600);
  try {
    if (content) await handle.writeFile(content);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/**
 * One file for each document. It is named by a hash, so no room's name ever becomes a path.
 *
 * @param {string} dir
 * @returns {Promise<Storage>}
 */
export async function openFiles(dir) {
  const folder = resolve(dir);
  /** @type {(name: string) => string} */
  const fileOf = (name) => join(folder, `${digest(name)}.yjs`);
  /** @type {() => Promise<void>} */
  const check = async () => {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.R_OK | constants.W_OK);
  };
  /** @type {Storage['read']} */
  const read = (name) =>
    readFile(fileOf(name)).catch((error) => {
      if (error.code === 'ENOENT') return undefined;
      throw error;
    });

  await check();
  for (const name of await readdir(folder)) {
    if (TEMPORARY.test(name)) await rm(join(folder, name), { force: true });
  }
  return {
    read,
    check,
    async update(name, merge) {
      const content = merge(await read(name));
      const temporary = `${fileOf(name)}.${randomUUID()}.tmp`;
      await mkdir(folder, { recursive: true });
      try {
        await flush(temporary, content);
        await rename(temporary, fileOf(name));
      } catch (error) {
        await rm(temporary, { force: true });
        throw error;
      }
      // Windows cannot open a folder.
      if (process.platform !== 'win32') await flush(folder);
    },
    close: async () => {},
  };
}
