import { once } from 'node:events';
import * as Y from 'yjs';
import { WebSocket } from '../e2e/sync/peer.js';
import { defer } from '../e2e/sync/server.js';
import { importSources } from './sources.js';

export const { protocol, SharedDocument, NO_RULES, withNames } = await importSources(`
  export * as protocol from './src/sync/protocol.ts';
  export { SharedDocument } from './src/sync/document/document.ts';
  export { NO_RULES } from './src/sync/document/node.ts';
  export { withNames } from './src/sync/document/blanked-names.ts';`);

/** The value that these updates show. */
export function valueOf(...updates) {
  return new SharedDocument('reader', NO_RULES, updates).value;
}

/** The first update of a document that holds `value`. */
export function updateOf(value) {
  const document = new SharedDocument('writer', NO_RULES);
  document.capture(structuredClone(value));
  return document.encode();
}

/** Speaks the protocol for one key, with a bare Yjs document. It does only what a test tells it. */
export class RawDevice {
  doc = new Y.Doc();
  cells = this.doc.getMap('values');
  /** Every frame that has arrived, and every message for this key. */
  frames = [];
  messages = [];
  welcome;
  closed;
  closeCode;
  /** The updates that it has made and not yet uploaded. */
  unsent = [];
  /** While this is a list, relayed updates wait in it. */
  held;
  #waiting = new Map();
  #count = 0;
  #attachment;

  constructor({ room = 'room', key = 'k', version = 1, token = '', clientID } = {}) {
    Object.assign(this, { room, key, version, token });
    if (clientID) this.doc.clientID = clientID;
    this.doc.on('update', (update, origin) => origin === this || this.unsent.push(update));
  }

  get name() {
    return `${this.room}#1#${this.key}#${this.version}`;
  }

  get value() {
    return valueOf(Y.encodeStateAsUpdate(this.doc));
  }

  async connect({ url }, options) {
    this.socket?.terminate();
    const socket = (this.socket = new WebSocket(`${url}/${this.room}`, options));
    defer(() => socket.terminate());
    socket.on('error', () => {});
    socket.on('message', (frame) => socket === this.socket && this.#receive(frame));
    socket.on('close', (code) => {
      if (socket !== this.socket) return;
      this.closeCode = code;
      this.#endWaits({ type: 'cut', code });
    });
    this.closeCode = undefined;
    await once(socket, 'open');
    return this;
  }

  /** Gives `welcome` or `closed`. */
  async attach(held) {
    const attachment = (this.#attachment = ++this.#count);
    const hello = { type: 'hello', attachment, held, data: Y.encodeStateVector(this.doc) };
    this.closed = undefined;
    this.socket.send(protocol.encodeHello(this.name, this.token, hello));
    return (this.welcome = await this.#answerTo(attachment));
  }

  /** Gives the answer, or `closed`, or `{ type: 'cut' }` if the socket ends. */
  request(message) {
    const id = ++this.#count;
    const frame = protocol.encodeMessage(this.name, { ...message, id });
    for (const part of protocol.splitFrame(this.name, frame, this.welcome.maxPayload)) {
      this.socket.send(part);
    }
    return this.#answerTo(id);
  }

  /** Sends what is unsent, as if it had been written `age` milliseconds ago. */
  upload(age = 0, more) {
    const data = Y.mergeUpdates(this.unsent.splice(0));
    const ages = [...Y.parseUpdateMeta(data).to].map(([client, end]) => [client, end, age]);
    return this.request({ type: 'upload', data, ages, ...more });
  }

  async catchUp() {
    this.state = await this.request({ type: 'diff', data: Y.encodeStateVector(this.doc) });
    this.held = undefined;
    return this;
  }

  /** Edits as the library would. `change` gets a copy of the value, and changes it or gives another. */
  edit(change) {
    const document = new SharedDocument('device', NO_RULES, [Y.encodeStateAsUpdate(this.doc)]);
    const copy = structuredClone(document.value);
    document.capture(change(copy) ?? copy);
    for (const update of document.takeUpdates()) Y.applyUpdate(this.doc, update);
    return this;
  }

  /** From now on it hears nothing of others, until `catchUp()`. */
  deafen() {
    this.held = [];
    return this;
  }

  hasSeen(text) {
    return this.frames.some((frame) => frame.includes(text));
  }

  #answerTo(id) {
    if (this.closeCode) return Promise.resolve({ type: 'cut', code: this.closeCode });
    if (this.closed) return Promise.resolve(this.closed);
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  #endWaits(message) {
    for (const resolve of this.#waiting.values()) resolve(message);
    this.#waiting.clear();
  }

  #receive(frame) {
    this.frames.push(frame);
    const { name, decoder } = protocol.openFrame(new Uint8Array(frame));
    if (name !== this.name) return;
    const message = protocol.readMessage(decoder);
    this.messages.push(message);
    if (message.type === 'closed' && message.attachment !== this.#attachment) return;
    if (message.type === 'closed') return this.#endWaits((this.closed = message));
    if (message.type === 'update' && this.held) this.held.push(message.data);
    else if (message.type === 'update' || (message.type === 'state' && !this.isFetching)) {
      Y.applyUpdate(this.doc, message.data, this);
    }
    const id = message.attachment ?? message.id;
    this.#waiting.get(id)?.(message);
    this.#waiting.delete(id);
  }

  /** Gives the answer to `fetch`, and leaves its own document as it is. */
  async fetch() {
    this.isFetching = true;
    return this.request({ type: 'fetch' }).finally(() => (this.isFetching = false));
  }
}

/** A device that has attached, and has the room's document. */
export async function join(server, options) {
  const device = await new RawDevice(options).connect(server);
  const { type, message } = await device.attach();
  if (type !== 'welcome') throw new Error(message ?? type);
  return device.catchUp();
}

/** A device that has written `value`. */
export async function write(server, value, options) {
  const device = (await join(server, options)).edit(() => structuredClone(value));
  const answer = await device.upload();
  if (answer.type !== 'ack') throw new Error(answer.message ?? answer.type);
  return device;
}

/** What a new device finds. */
export async function read(server, options) {
  const device = await join(server, options);
  device.socket.close();
  return device.value;
}

export function idOf({ welcome: { generation, version } }) {
  return { generation, version };
}
