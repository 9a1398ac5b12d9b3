/** @import { IncomingMessage } from 'node:http' */
/** @import { Health, SyncServer, SyncServerOptions } from './index.js' */
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { Hocuspocus } from '@hocuspocus/server';
import { WebSocketServer } from 'ws';
import { AccessControl } from './access.js';
import { CLOSE, messageOf } from './errors.js';
import { MessageCheck } from './messages.js';
import { checkOptions } from './options.js';
import { originTest } from './origins.js';
import { isBelow } from './rooms.js';
import { Saving } from './saving.js';
import { openFiles } from './storage/files.js';

/** In milliseconds: how long a client has to answer the closing of its socket. */
const CLOSE_TIMEOUT = 1000;

/** In milliseconds: how long the storage has to answer a check of its health. */
const HEALTH_TIMEOUT = 3000;

/** @type {WeakMap<Function, (request: IncomingMessage) => boolean>} What each listener takes. */
const mounted = new WeakMap();

/**
 * @param {WebSocketServer} sockets
 * @returns {Promise<void>}
 */
async function closeSockets(sockets) {
  const closed = once(sockets, 'close');
  sockets.close();
  for (const socket of sockets.clients) socket.close(...CLOSE.stopping);
  const timer = setTimeout(
    () => sockets.clients.forEach((socket) => socket.terminate()),
    CLOSE_TIMEOUT,
  );
  await closed;
  clearTimeout(timer);
}

/**
 * @param {SyncServerOptions} [given]
 * @returns {Promise<SyncServer>}
 */
export async function createSyncServer(given = {}) {
  const options = checkOptions(given);
  const { auth, database, redis, maxPayload, log } = options;
  const prefix = options.path.split('/').filter(Boolean);
  const isAllowed = originTest(options.origins, !!auth);
  // The drivers of Redis and PostgreSQL are loaded only where they are used.
  const opening = database
    ? (await import('./storage/postgres.js')).openPostgres(database, log)
    : openFiles(options.dir);
  const storage = await opening.catch((cause) => {
    const what = database ? 'PostgreSQL' : `The folder "${options.dir}"`;
    throw new Error(`${what} cannot be used: ${messageOf(cause)}`, { cause });
  });

  const saving = new Saving(storage, log);
  const access = new AccessControl(auth, prefix, options.recheckInterval, log);
  const relay = redis
    ? new (await import('./relay.js')).Relay(redis, (document) => saving.reload(document), log)
    : undefined;
  const check = new MessageCheck(saving, options.maxDocument, log);
  const hocuspocus = new Hocuspocus({
    extensions: [access, check, saving, ...(relay ? [relay] : [])],
    // Nothing is stored by these hooks, and their timer would only keep the process running.
    debounce: 0,
  });
  const sockets = new WebSocketServer({ noServer: true, maxPayload });
  /** @type {Promise<void> | undefined} */
  let closing;

  /** @type {SyncServer['handleUpgrade']} */
  const handleUpgrade = (request, stream, head) => {
    const { origin, 'user-agent': agent } = request.headers;
    const isForeign = !isAllowed(origin);
    if (isForeign) log(`A page from ${JSON.stringify(origin)} was refused. See --origin.`);
    // A browser hides the status of a failed upgrade from its page, but shows why a socket closed.
    if (isForeign && !agent?.startsWith('Mozilla/')) {
      stream.on('error', () => {});
      const answer = 'HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n';
      return void stream.end(answer + CLOSE.foreignOrigin[1], () => stream.destroy());
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', (error) => log(`A client was disconnected: ${error.message}.`));
      if (isForeign) return socket.close(...CLOSE.foreignOrigin);
      access.watch(socket, maxPayload);
      hocuspocus.handleConnection(socket, request, { socket });
      // The answer to a ping waits behind a large message, so any bytes count as one.
      stream.on('data', () => socket.emit('pong'));
    });
  };

  /** @type {(request: IncomingMessage) => boolean} */
  const isBelowPath = ({ url = '' }) => isBelow(url, prefix);

  /** @type {() => Promise<Health>} */
  const health = async () => {
    const checked = storage.check().then(
      () => true,
      () => false,
    );
    const answers = await Promise.race([checked, pause(HEALTH_TIMEOUT, false, { ref: false })]);
    const { failedSaves } = saving;
    return {
      ok: answers && !failedSaves && !closing,
      documents: saving.documents.size,
      failedSaves,
      connections: sockets.clients.size,
      ...(relay && { relay: relay.isUp ? 'up' : 'down' }),
    };
  };

  return {
    handleUpgrade,
    health,
    attach(server) {
      /** @type {SyncServer['handleUpgrade']} */
      const listener = (request, stream, head) => {
        if (isBelowPath(request)) return handleUpgrade(request, stream, head);
        // Node closes an upgrade that nobody wants only as long as there is no listener at all.
        const others = server.listeners('upgrade');
        if (others.every((other) => mounted.get(other)?.(request) === false)) stream.destroy();
      };
      mounted.set(listener, isBelowPath);
      server.on('upgrade', listener);
    },
    async handleHealth(_, response) {
      const report = await health();
      const headers = { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' };
      response.writeHead(report.ok ? 200 : 503, headers).end(JSON.stringify(report));
    },
    close: () =>
      (closing ??= closeSockets(sockets)
        .then(() => relay?.stopReceiving())
        .then(() => saving.close())
        .finally(() => relay?.onDestroy())),
  };
}
