import { once } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { WebSocketServer } from 'ws';
import { CloseCode } from '../../src/sync/protocol.js';
import type { ClientContext } from './clients/attachment.js';
import { Client } from './clients/client.js';
import { isBelow } from './names.js';

/** In milliseconds: how long a client has to answer the closing of its socket. */
const CLOSE_TIMEOUT = 1000;

/** In bytes: a shorter frame is not worth compressing. */
const COMPRESSION_THRESHOLD = 2048;

/** Browsers compress every frame, however short, so the 10 at a time of `ws` would hold edits up. */
const MAX_INFLATING = 100;

const FOREIGN = 'Pages from this origin may not connect.';

/** What each listener for upgrades takes. */
const mounted = new WeakMap<object, (request: IncomingMessage) => boolean>();

function isWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === 'websocket';
}

/**
 * Node gives every request with an Upgrade header, such as `h2c`, to the listeners for upgrades once
 * there is one. This has the server read the request again without that header.
 */
function serveAsUsual(
  server: Server,
  request: IncomingMessage,
  stream: Duplex,
  head: Buffer,
): void {
  const { method, url, httpVersion, rawHeaders } = request;
  let text = `${method} ${url} HTTP/${httpVersion}\r\n`;
  for (let i = 0; i < rawHeaders.length; i += 2) {
    if (rawHeaders[i]!.toLowerCase() !== 'upgrade')
      text += `${rawHeaders[i]}: ${rawHeaders[i + 1]}\r\n`;
  }
  stream.unshift(Buffer.concat([Buffer.from(`${text}\r\n`, 'latin1'), head]));
  server.emit(stream instanceof TLSSocket ? 'secureConnection' : 'connection', stream);
}

/** Turns HTTP requests into clients. */
export class Sockets {
  readonly #context: ClientContext;
  readonly #isAllowed: (origin: string | undefined) => boolean;
  readonly #server: WebSocketServer;
  readonly #clients = new Set<Client>();

  constructor(context: ClientContext, isAllowed: (origin: string | undefined) => boolean) {
    this.#context = context;
    this.#isAllowed = isAllowed;
    this.#server = new WebSocketServer({
      noServer: true,
      maxPayload: context.limits.maxPayload,
      // Only without a context that lasts from frame to frame does `ws` leave short frames as they are.
      perMessageDeflate: {
        serverNoContextTakeover: true,
        threshold: COMPRESSION_THRESHOLD,
        concurrencyLimit: MAX_INFLATING,
      },
    });
  }

  get size(): number {
    return this.#clients.size;
  }

  handleUpgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    const { log } = this.#context;
    const { origin, 'user-agent': agent } = request.headers;
    const isForeign = !this.#isAllowed(origin);
    if (isForeign) log(`A page from ${JSON.stringify(origin)} was refused. See --origin.`);
    // A browser hides the status of a failed upgrade from its page, but shows why a socket closed.
    if (isForeign && !agent?.startsWith('Mozilla/')) {
      stream.on('error', () => {});
      const answer = 'HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n';
      return void stream.end(answer + FOREIGN, () => stream.destroy());
    }
    this.#server.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', (error) => log(`A client was disconnected: ${error.message}.`));
      if (isForeign) return socket.close(CloseCode.foreignOrigin, FOREIGN);
      const client: Client = new Client(this.#context, socket, stream, () =>
        this.#clients.delete(client),
      );
      this.#clients.add(client);
    });
  }

  attach(server: Server): void {
    const takes = (request: IncomingMessage): boolean =>
      isWebSocket(request) && isBelow(request.url ?? '', this.#context.prefix);
    const listener = (request: IncomingMessage, stream: Duplex, head: Buffer): void => {
      if (takes(request)) return this.handleUpgrade(request, stream, head);
      // Node sees to an upgrade that nobody wants only as long as there is no listener at all.
      const all = server.listeners('upgrade');
      const isUnwanted = all.every((other) => mounted.get(other)?.(request) === false);
      if (!isUnwanted || all.at(-1) !== listener) return;
      if (isWebSocket(request)) stream.destroy();
      else serveAsUsual(server, request, stream, head);
    };
    mounted.set(listener, takes);
    server.on('upgrade', listener);
  }

  async close(): Promise<void> {
    const closed = once(this.#server, 'close');
    this.#server.close();
    for (const { line } of this.#clients) line.close(CloseCode.stopping, 'The server is stopping.');
    const cutOff = (): void => this.#server.clients.forEach((socket) => socket.terminate());
    const timer = setTimeout(cutOff, CLOSE_TIMEOUT);
    await closed;
    clearTimeout(timer);
  }
}
