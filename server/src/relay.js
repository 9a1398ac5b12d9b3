/** @import { afterLoadDocumentPayload, afterUnloadDocumentPayload, Document, onChangePayload } from '@hocuspocus/server' */
import { Redis as RedisExtension } from '@hocuspocus/extension-redis';
import { Redis } from 'ioredis';
import { messageOf } from './errors.js';

/** In milliseconds: how long a document's first clients wait for the other instances' state. */
const PEER_TIMEOUT = 1000;

/**
 * A client that queues nothing while Redis is down. What was missed is made up for on its return.
 *
 * @param {string} url
 * @returns {Redis}
 */
function createClient(url) {
  const client = new Redis(url, {
    enableOfflineQueue: false,
    autoResubscribe: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 5000,
    keepAlive: 10_000,
    retryStrategy: (tries) => Math.min(100 * tries, 2000),
  });
  const publish = client.publish.bind(client);
  // The extension lets a failed publish end the process. A new connection brings the resync.
  client.publish = (channel, message) =>
    publish(channel, message).catch(() => {
      if (client.status === 'ready') client.disconnect(true);
      return 0;
    });
  return client;
}

/**
 * Resolves when an update from `origin` has been applied, even an empty one, or else after a while.
 *
 * @param {Document} document
 * @param {unknown} origin
 * @returns {Promise<void>}
 */
function nextTransaction(document, origin) {
  return new Promise((resolve) => {
    /** @type {(transaction: { origin: unknown }) => void} */
    const listener = (transaction) => {
      if (transaction.origin !== origin) return;
      document.off('afterTransaction', listener);
      resolve();
    };
    document.on('afterTransaction', listener);
    setTimeout(listener, PEER_TIMEOUT, { origin }).unref();
  });
}

/**
 * Relays edits between instances. Each instance saves for itself, so the extension's lock is off.
 *
 * The extension only tells the others of an edit, and they then ask for it. An instance that has let
 * the document go cannot answer, so it announces that its edits are in the storage.
 */
export class Relay extends RedisExtension {
  #reload;
  #log;
  /** @type {WeakMap<Document, Promise<unknown>>} */
  #peerStates = new WeakMap();
  /** @type {Set<string>} The names of the documents with edits that have not been announced. */
  #edited = new Set();
  #isReportedDown = false;
  #isReceiving = true;

  /**
   * @param {string} url
   * @param {(document: Document) => Promise<void>} reload Takes in what the storage holds.
   * @param {(message: string) => void} log
   */
  constructor(url, reload, log) {
    super({ createClient: () => createClient(url) });
    // Redis's channels are shared by all its databases.
    this.configuration.prefix = `statekeep:${/** @type {Redis} */ (this.pub).options.db}`;
    this.#reload = reload;
    this.#log = log;
    this.redlock.on('error', () => {});
    const [handleMessage] = this.sub.listeners('messageBuffer');
    this.sub.removeAllListeners('messageBuffer');
    this.sub.on('messageBuffer', (/** @type {Buffer} */ channel, /** @type {Buffer} */ data) => {
      if (!this.#isReceiving) return;
      if (String(channel) !== this.#announcements) return void handleMessage(channel, data);
      const document = this.instance.documents.get(String(data));
      if (document) void reload(document);
    });
    for (const client of [this.pub, this.sub]) {
      client.on('ready', () => this.#onReady());
      client.on('error', (/** @type {unknown} */ error) => {
        if (!this.#isReportedDown) log(`Redis is down, and is tried again: ${messageOf(error)}`);
        this.#isReportedDown = true;
      });
    }
  }

  /** @returns {boolean} */
  get isUp() {
    return this.pub.status === 'ready' && this.sub.status === 'ready';
  }

  /** @returns {string} The channel for the names of stored documents. No document's name is empty. */
  get #announcements() {
    return `${this.configuration.prefix}:`;
  }

  /**
   * The last saves would never end while other instances keep sending edits.
   *
   * @returns {void}
   */
  stopReceiving() {
    this.#isReceiving = false;
  }

  /**
   * @override
   * @param {afterLoadDocumentPayload} payload
   * @returns {Promise<void>}
   */
  async afterLoadDocument({ document }) {
    // Hocuspocus lists the document when this returns, and only then can answers reach it.
    const listed = new Promise((resolve) => setImmediate(resolve));
    this.#peerStates.set(
      document,
      listed.then(() => this.#catchUp(document)),
    );
  }

  /**
   * A device that joins must not take the room for empty because its data is on another instance.
   *
   * @param {{ document: Document }} payload
   * @returns {Promise<void>}
   */
  async beforeHandleMessage({ document }) {
    await this.#peerStates.get(document);
  }

  /**
   * @override
   * @param {onChangePayload} payload
   * @returns {Promise<void>}
   */
  async onChange(payload) {
    if (payload.transactionOrigin === this.redisTransactionOrigin) return;
    this.#edited.add(payload.documentName);
    await super.onChange(payload);
  }

  /**
   * @override
   * @param {afterUnloadDocumentPayload} payload
   * @returns {Promise<void>}
   */
  async afterUnloadDocument(payload) {
    // Not awaited: until this returns, Hocuspocus would not unload the same document again.
    void this.#announce(payload.documentName);
    // A connection that was lost has no subscriptions.
    if (this.sub.status === 'ready') await super.afterUnloadDocument(payload);
  }

  /**
   * @override
   * @returns {Promise<void>}
   */
  async onStoreDocument() {}

  /**
   * @override
   * @returns {Promise<void>}
   */
  async onDestroy() {
    await Promise.all([...this.#edited].map((name) => this.#announce(name)));
    this.pub.disconnect();
    this.sub.disconnect();
  }

  /** @returns {void} */
  #onReady() {
    if (!this.isUp) return;
    if (this.#isReportedDown) this.#log('Redis is back.');
    this.#isReportedDown = false;
    this.sub.subscribe(this.#announcements).catch(() => this.#startAfresh());
    for (const document of this.instance.documents.values()) void this.#catchUp(document);
    for (const name of [...this.#edited]) {
      if (!this.instance.documents.has(name)) void this.#announce(name);
    }
  }

  /**
   * @param {string} name
   * @returns {Promise<void>}
   */
  async #announce(name) {
    if (!this.#edited.delete(name)) return;
    // This instance listens too, so no receiver means that Redis is down. Its return repeats this.
    if (!(await this.pub.publish(this.#announcements, name))) this.#edited.add(name);
  }

  /**
   * Exchanges states with the instances that have the document. One that had it until a moment ago
   * has left its edits in the storage.
   *
   * @param {Document} document
   * @returns {Promise<void>}
   */
  async #catchUp(document) {
    if (!this.isUp) return;
    const answer = nextTransaction(document, this.redisTransactionOrigin);
    try {
      const payload = { document, documentName: document.name };
      await super.afterLoadDocument(/** @type {afterLoadDocumentPayload} */ (payload));
      const channel = `${this.configuration.prefix}:${document.name}`;
      const [, subscribers] = await this.pub.pubsub('NUMSUB', channel);
      await this.#reload(document);
      if (Number(subscribers) > 1) await answer;
    } catch {
      this.#startAfresh();
    }
  }

  /**
   * Redis has failed again. A new connection repeats all subscriptions and exchanges.
   *
   * @returns {void}
   */
  #startAfresh() {
    if (this.sub.status === 'ready') this.sub.disconnect(true);
  }
}
