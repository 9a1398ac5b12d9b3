/** @import { connectedPayload, Extension, onAuthenticatePayload } from '@hocuspocus/server' */
/** @import { WebSocket } from 'ws' */
/** @import { Access, SyncServerOptions } from './index.js' */
import { CLOSE, refusal } from './errors.js';
import { roomOf } from './rooms.js';

/** Until a token is accepted, Hocuspocus keeps a socket's messages in memory. These bound that. */
const ADMISSION_TIMEOUT = 30_000;
const MAX_EARLY_MESSAGES = 1000;

/**
 * Decides who may read and write a room, when a client connects and from time to time afterwards.
 *
 * @implements {Extension}
 */
export class AccessControl {
  #auth;
  #prefix;
  #recheckInterval;
  #log;
  /** @type {WeakSet<WebSocket>} */
  #admitted = new WeakSet();

  /**
   * @param {SyncServerOptions['auth']} auth
   * @param {readonly string[]} prefix
   * @param {number} recheckInterval
   * @param {(message: string) => void} log
   */
  constructor(auth, prefix, recheckInterval, log) {
    this.#auth = auth;
    this.#prefix = prefix;
    this.#recheckInterval = recheckInterval;
    this.#log = log;
  }

  /**
   * Closes a new socket if it takes too long, or sends too much, before it has been let into a room.
   *
   * @param {WebSocket} socket
   * @param {number} maxBytes
   * @returns {void}
   */
  watch(socket, maxBytes) {
    let [bytes, messages] = [0, 0];
    const timer = setTimeout(() => {
      if (!this.#admitted.has(socket)) socket.close(...CLOSE.unauthorized);
    }, ADMISSION_TIMEOUT);
    socket.on('close', () => clearTimeout(timer));
    socket.on('message', (/** @type {Buffer} */ data) => {
      if (this.#admitted.has(socket)) return;
      bytes += data.length;
      if (bytes > 2 * maxBytes || ++messages > MAX_EARLY_MESSAGES) socket.terminate();
    });
  }

  /**
   * @param {onAuthenticatePayload} payload
   * @returns {Promise<object>} What is added to the connection's context.
   */
  async onAuthenticate({ token, documentName, connectionConfig, context }) {
    const room = roomOf(documentName, this.#prefix);
    const access = room === undefined ? false : await this.#ask(token, room);
    if (room === undefined || !access) {
      // Hocuspocus sends the refusal, and would then leave the socket open.
      setImmediate(() => context.socket.close(...CLOSE.unauthorized));
      throw refusal(room === undefined ? 'bad-room' : 'permission-denied');
    }
    this.#admitted.add(context.socket);
    connectionConfig.readOnly = access === 'read';
    // A function keeps the token out of anything that prints the context.
    return { isAsBefore: async () => (await this.#ask(token, room)) === access };
  }

  /**
   * A token can expire or be revoked while its socket is open. The client then comes back with a new one.
   *
   * @param {connectedPayload} payload
   * @returns {Promise<void>}
   */
  async connected({ connection, context }) {
    if (!this.#auth) return;
    const timer = setInterval(async () => {
      if (await context.isAsBefore()) return;
      connection.readOnly = true;
      context.socket.close(...CLOSE.unauthorized);
    }, this.#recheckInterval).unref();
    connection.onClose(() => clearInterval(timer));
    if (!connection.document.hasConnection(connection)) clearInterval(timer);
  }

  /**
   * @param {string} token
   * @param {string} room
   * @returns {Promise<Access>}
   */
  async #ask(token, room) {
    if (!this.#auth) return 'write';
    const where = `for the room ${JSON.stringify(room)}`;
    try {
      const access = await this.#auth(token, room);
      if (access === 'write' || access === 'read') return access;
      if (access) this.#log(`auth() must give 'write', 'read' or false, and did not ${where}.`);
    } catch (error) {
      // A message can quote the token whole or in part, so only the error's class is logged.
      const kind = error instanceof Error ? error.name : typeof error;
      this.#log(`auth() threw (${kind}) ${where}, so the token was refused.`);
    }
    return false;
  }
}
