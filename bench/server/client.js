import { once } from 'node:events';
import { WebSocket } from '../../test/e2e/sync/peer.js';
import { defer } from '../../test/e2e/sync/server.js';
import { NO_RULES, protocol, SharedDocument } from '../../test/server/raw-device.js';

/** Devices do not wait for each other to compress a frame. */
const OPTIONS = { perMessageDeflate: { concurrencyLimit: 1000 } };

/** The library's own document on the bare protocol, without a disk. It never goes offline. */
export class Client {
  /** Hears the patches of others' edits. */
  onPatches = () => {};
  #name;
  #socket;
  #document;
  #isAttached = false;
  #waiting = new Map();
  #count = 0;

  static async join({ url }, room) {
    const client = new Client();
    client.#name = `${room}#1#k#1`;
    const socket = (client.#socket = new WebSocket(`${url}/${room}`, OPTIONS));
    defer(() => socket.terminate());
    socket.on('message', (frame) => client.#receive(frame));
    await once(socket, 'open');
    await client.#attach();
    return client;
  }

  get value() {
    return this.#document.value;
  }

  /** What has come over the network. */
  get bytesRead() {
    return this.#socket._socket.bytesRead;
  }

  /** Resolves when the server has stored `change(value)`. */
  async write(change) {
    if (!this.#isAttached) await this.#attach();
    this.#document.capture(change(this.value));
    this.#document.receive([]);
    const [data] = this.#document.takeUpdates();
    const answer = await this.send({ type: 'upload', data });
    // A compaction has come first.
    if (answer.reason === 'moved') return this.write(change);
    if (answer.type !== 'ack') throw new Error(answer.message);
  }

  send(message) {
    const id = ++this.#count;
    this.#socket.send(protocol.encodeMessage(this.#name, { ...message, id }));
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  close() {
    this.#socket.close();
  }

  async #attach() {
    const attachment = ++this.#count;
    this.#document = new SharedDocument(`client-${process.pid}`, NO_RULES);
    this.#socket.send(protocol.encodeHello(this.#name, '', { type: 'hello', attachment }));
    await new Promise((resolve) => this.#waiting.set(attachment, resolve));
    this.#isAttached = true;
    await this.send({ type: 'diff' });
  }

  #receive(frame) {
    const message = protocol.readMessage(protocol.openFrame(new Uint8Array(frame)).decoder);
    if (message.type === 'update' || message.type === 'state') {
      const patches = this.#document.receive([message.data]);
      this.#document.takeUpdates();
      if (message.type === 'update') this.onPatches(patches);
    }
    if (message.type === 'closed') this.#isAttached = false;
    const ids = this.#isAttached ? [message.id] : [...this.#waiting.keys()];
    if (message.type === 'heartbeat') return;
    for (const id of ids) {
      this.#waiting.get(id)?.(message);
      this.#waiting.delete(id);
    }
  }
}
