/** @import { connectedPayload, Extension, onAuthenticatePayload } from '@hocuspocus/server' */
/** @import { WebSocket } from 'ws' */
/** @import { Access, SyncServerOptions } from './index.js' */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { IncomingMessage } from '@hocuspocus/server';
import { CLOSE, refusal } from './errors.js';
import { roomOf } from './rooms.js';

/** Until a token is accepted, Hocuspocus keeps a socket's messages in memory. These bound that. */
const ADMISSION_TIMEOUT = 30_000;
const MAX_EARLY_MESSAGES = 1000;

/**
 * @param {Buffer} data
 * @returns {string}
 */
function documentNameIn(data) {
  try {
    return new IncomingMessage(data).readVarString();
  } catch {
    return '';
  }
}

/** The documents that one socket has been let into, and what it has sent for any others. */
class Admissions {
  /** @type {Set<string>} */
  names = new Set();
  earlyBytes = 0;
  earlyMessages = 0;
  /** @type {Map<string, { bytes: number, messages: number }>} */
  #earlyByName = new Map();

  /**
   * @param {Buffer} data
   * @returns {void}
   */
  count(data) {
    // A socket that is in one room can still send for another, so each message's name matters.
    const name = documentNameIn(data);
    if (this.names.has(name)) return;
    const early = this.#earlyByName.get(name) ?? { bytes: 0, messages: 0 };
    early.bytes += data.length;
    early.messages++;
    this.#earlyByName.set(name, early);
    this.earlyBytes += data.length;
    this.earlyMessages++;
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  admit(name) {
    this.names.add(name);
    const early = this.#earlyByName.get(name);
    if (!early) return;
    this.earlyBytes -= early.bytes;
    this.earlyMessages -= early.messages;
    this.#earlyByName.delete(name);
  }
}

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
  /** @type {WeakMap<WebSocket, Admissions>} */
  #admissions = new WeakMap();
  /** @type {WeakSet<object>} The `connectionConfig` of each client that has got its document. */
  #connected = new WeakSet();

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
    const admissions = new Admissions();
    this.#admissions.set(socket, admissions);
    const timer = setTimeout(() => {
      if (!admissions.names.size) socket.close(...CLOSE.unauthorized);
    }, ADMISSION_TIMEOUT);
    socket.on('close', () => clearTimeout(timer));
    socket.on('message', (/** @type {Buffer} */ data) => {
      admissions.count(data);
      const { earlyBytes, earlyMessages } = admissions;
      if (earlyBytes > 2 * maxBytes || earlyMessages > MAX_EARLY_MESSAGES) socket.terminate();
    });
  }

  /**
   * @param {onAuthenticatePayload} payload
   * @returns {Promise<object>} What is added to the connection's context.
   */
  async onAuthenticate(payload) {
    const { token, documentName, connectionConfig, context } = payload;
    const room = roomOf(documentName, this.#prefix);
    const access = room === undefined ? false : await this.#ask(token, room);
    if (room === undefined || !access) {
      // Hocuspocus sends the refusal, and would then leave the socket open.
      setImmediate(() => context.socket.close(...CLOSE.unauthorized));
      throw refusal(room === undefined ? 'bad-room' : 'permission-denied');
    }
    this.#admissions.get(context.socket)?.admit(documentName);
    void this.#closeUnlessConnected(payload);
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
  async connected({ connection, connectionConfig, context, documentName }) {
    this.#connected.add(connectionConfig);
    connection.onClose(() => this.#admissions.get(context.socket)?.names.delete(documentName));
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
   * Where the document cannot be loaded, Hocuspocus leaves the socket open too, and no hook says so.
   *
   * @param {onAuthenticatePayload} payload
   * @returns {Promise<void>}
   */
  async #closeUnlessConnected({ instance, documentName, connectionConfig, context }) {
    await nextTurn();
    await instance.loadingDocuments.get(documentName)?.catch(() => {});
    await nextTurn();
    if (!this.#connected.has(connectionConfig)) context.socket.close(...CLOSE.unavailable);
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
