import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { memoryStorage } from './memory-storage.js';
import { importSources, ROOT } from './sources.js';

/** Each mechanism, and an edit of the server's source that breaks it. The product has no such switch. */
const BREAKS = {
  // The answers go out as soon as the tasks have run, and not after the write.
  log: {
    'server/src/log/open-key.ts': [
      'entry = await this.#stored!.write(turn);',
      'for (const output of turn.outputs.splice(0)) output(); entry = await this.#stored!.write(turn);',
    ],
  },
  // Yjs's verdict stands, so the higher client id wins.
  gate: { 'server/src/gate/latest.ts': ['if (!origins.length) return;', 'return;'] },
  // A device gets an empty document in place of the sealed one, so it has no base to merge from.
  generations: {
    'server/src/clients/device.ts': [
      'hasHeld(held, vector, whole) ? whole : undefined',
      'undefined',
    ],
  },
};

const builds = new Map();

function serverModule(broken) {
  if (broken && !BREAKS[broken]) throw new Error(`There is no mechanism "${broken}".`);
  const options = { home: join(ROOT, 'server'), patches: BREAKS[broken] };
  const contents = "export * from './server/src/index.ts';";
  if (!builds.has(broken)) builds.set(broken, importSources(contents, options));
  return builds.get(broken);
}

/**
 * A server in this process, on a port of loopback, that keeps its logs in memory. `options` are those
 * of `createSyncServer`. `broken` names a mechanism of BREAKS.
 */
export async function startInProcess({ broken, ...options } = {}) {
  const { createSyncServer } = await serverModule(broken);
  const sockets = new Set();
  const http = createServer((request, response) => response.writeHead(404).end());
  let life;

  /** A killed server's writes never arrive, and never end. */
  function mortalStorage(own) {
    const storage = memoryStorage(server.logs);
    for (const method of ['append', 'replace', 'remove']) {
      const write = storage[method];
      storage[method] = async (...args) => {
        await server.beforeWrite?.(method, ...args);
        if (own.isOver) return new Promise(() => {});
        await write(...args);
        await server.afterWrite?.(method, ...args);
      };
    }
    return storage;
  }

  const server = {
    logs: new Map(),
    /** The lines of its log. */
    lines: [],
    /** What `createSyncServer` gave. It is missing while the server is killed. */
    sync: undefined,
    /** These are awaited around each write. They can hold it back, fail it, or kill the server. */
    beforeWrite: undefined,
    afterWrite: undefined,
    async start(more) {
      if (server.sync) return;
      life = { isOver: false };
      const log = (line) => server.lines.push(line);
      const storage = mortalStorage(life);
      server.sync = await createSyncServer({ storage, log, ...options, ...more });
    },
    /** Cuts all sockets without a word, and drops the writes that are under way. */
    kill() {
      life.isOver = true;
      for (const socket of sockets) socket.destroy();
      server.sync?.close().catch(() => {});
      server.sync = undefined;
    },
    /** Kills it, and loses all that it has stored. */
    wipe() {
      server.kill();
      server.logs = new Map();
    },
    compact: async (room) => (await server.sync.open(room)).compact(),
    purge: async (room) => (await server.sync.open(room)).purge(),
    async close() {
      server.kill();
      await once(http.close(), 'close');
    },
  };

  http.on('connection', (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    if (!server.sync) socket.destroy();
  });
  http.on('upgrade', (request, socket, head) => server.sync?.handleUpgrade(request, socket, head));
  await server.start();
  await once(http.listen(0, '127.0.0.1'), 'listening');
  server.port = http.address().port;
  server.url = `ws://127.0.0.1:${server.port}`;
  return server;
}
