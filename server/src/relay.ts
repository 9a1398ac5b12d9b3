import type { Redis } from 'ioredis';
import { messageOf } from './errors.js';

/** In milliseconds: the longest pause before another try. */
const MAX_PAUSE = 2000;

/** In bytes: a message starts with the name of its sender, which gets it back from Redis. */
const SENDER = 16;

/** A client that queues nothing while Redis is down. What was missed is in the storage. */
async function createClient(url: string): Promise<Redis> {
  const { Redis } = await import('ioredis');
  return new Redis(url, {
    enableOfflineQueue: false,
    enableReadyCheck: false,
    autoResubscribe: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 5000,
    keepAlive: 10_000,
    retryStrategy: (tries) => Math.min(100 * tries, MAX_PAUSE),
  });
}

/** Carries messages to the other instances. One can be lost, so nothing that must last rests on it. */
export class Relay {
  readonly #publisher: Redis;
  readonly #subscriber: Redis;
  readonly #log: (message: string) => void;
  readonly #prefix: string;
  readonly #self = Buffer.from(crypto.getRandomValues(new Uint8Array(SENDER)));
  readonly #listeners = new Map<string, (message: Buffer) => void>();
  #retry: NodeJS.Timeout | undefined;
  #isReportedDown = false;
  #isReceiving = true;
  #isClosed = false;
  isUp = false;

  static async open(url: string, log: (message: string) => void): Promise<Relay> {
    return new Relay(await createClient(url), await createClient(url), log);
  }

  private constructor(publisher: Redis, subscriber: Redis, log: (message: string) => void) {
    this.#publisher = publisher;
    this.#subscriber = subscriber;
    this.#log = log;
    // Redis's channels are shared by all its databases.
    this.#prefix = `statekeep:${publisher.options.db}:2:`;
    subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      this.#receive(String(channel).slice(this.#prefix.length), message);
    });
    for (const client of [publisher, subscriber]) {
      client.on('ready', () => void this.#begin());
      client.on('close', () => this.#fail(new Error('The connection has ended.')));
      client.on('error', (error: unknown) => this.#fail(error));
    }
  }

  /** Resolves once Redis has the subscription, or is down. It never rejects. */
  async subscribe(topic: string, listener: (message: Buffer) => void): Promise<void> {
    this.#listeners.set(topic, listener);
    if (this.#subscriber.status !== 'ready') return;
    await this.#subscriber.subscribe(this.#prefix + topic).catch((error) => this.#fail(error));
  }

  unsubscribe(topic: string): void {
    this.#listeners.delete(topic);
    if (this.#subscriber.status === 'ready')
      this.#try(this.#subscriber.unsubscribe(this.#prefix + topic));
  }

  publish(topic: string, ...parts: Uint8Array[]): void {
    if (!this.isUp) return;
    this.#try(this.#publisher.publish(this.#prefix + topic, Buffer.concat([this.#self, ...parts])));
  }

  /** The last turns would never end while other instances keep sending edits. */
  stopReceiving(): void {
    this.#isReceiving = false;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    this.#publisher.disconnect();
    this.#subscriber.disconnect();
  }

  #receive(topic: string, message: Buffer): void {
    if (!this.#isReceiving || this.#self.equals(message.subarray(0, SENDER))) return;
    try {
      this.#listeners.get(topic)?.(message.subarray(SENDER));
    } catch (error) {
      this.#log(`A message from Redis was dropped: ${messageOf(error)}`);
    }
  }

  /** A user without the right to channels can connect, so both directions are tried first. */
  async #begin(): Promise<void> {
    if (this.#publisher.status !== 'ready' || this.#subscriber.status !== 'ready') return;
    try {
      const channels = ['', ...this.#listeners.keys()].map((topic) => this.#prefix + topic);
      await Promise.all(channels.map((channel) => this.#subscriber.subscribe(channel)));
      await this.#publisher.publish(this.#prefix, this.#self);
    } catch (error) {
      return this.#fail(error);
    }
    if (this.#isReportedDown) this.#log('Redis is back.');
    this.#isReportedDown = false;
    this.isUp = true;
  }

  #try(command: Promise<unknown>): void {
    command.catch((error: unknown) => this.#fail(error));
  }

  #fail(error: unknown): void {
    this.isUp = false;
    if (this.#isClosed) return;
    if (!this.#isReportedDown) this.#log(`Redis is down, and is tried again: ${messageOf(error)}`);
    this.#isReportedDown = true;
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => void this.#begin(), MAX_PAUSE).unref();
  }
}
