import type { Redis } from 'ioredis';
import { messageOf } from './errors.js';
import type { LogEntry } from './storage/storage.js';

/** In bytes: of a larger entry the others hear only that it exists, and read it from the storage. */
const MAX_ENTRY = 64 * 1024;

/** In milliseconds: the longest pause before another try. */
const MAX_PAUSE = 2000;

/** A message starts with its sender, and then has a sequence and an entry's data, or nothing. */
const [SENDER, SEQUENCE] = [16, 8];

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

/**
 * Tells the other instances of each entry that this one has stored. That only saves them time: the
 * storage has the order of edits, and a message that is lost is made up for from there.
 */
export class Relay {
  readonly #publisher: Redis;
  readonly #subscriber: Redis;
  readonly #log: (message: string) => void;
  readonly #prefix: string;
  readonly #self = Buffer.from(crypto.getRandomValues(new Uint8Array(SENDER)));
  readonly #listeners = new Map<string, (entry?: LogEntry) => void>();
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
    this.#prefix = `statekeep:${publisher.options.db}:log:`;
    subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      this.#receive(String(channel).slice(this.#prefix.length), message);
    });
    for (const client of [publisher, subscriber]) {
      client.on('ready', () => void this.#begin());
      client.on('close', () => this.#fail(new Error('The connection has ended.')));
      client.on('error', (error: unknown) => this.#fail(error));
    }
  }

  subscribe(log: string, listener: (entry?: LogEntry) => void): void {
    this.#listeners.set(log, listener);
    if (this.#subscriber.status === 'ready')
      this.#try(this.#subscriber.subscribe(this.#prefix + log));
  }

  unsubscribe(log: string): void {
    this.#listeners.delete(log);
    if (this.#subscriber.status === 'ready')
      this.#try(this.#subscriber.unsubscribe(this.#prefix + log));
  }

  publish(log: string, entry: LogEntry | undefined): void {
    if (!this.isUp) return;
    const parts: Uint8Array[] = [this.#self];
    if (entry && entry.data.length <= MAX_ENTRY) {
      const sequence = Buffer.alloc(SEQUENCE);
      sequence.writeDoubleBE(entry.sequence);
      parts.push(sequence, entry.data);
    }
    this.#try(this.#publisher.publish(this.#prefix + log, Buffer.concat(parts)));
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

  #receive(log: string, message: Buffer): void {
    if (!this.#isReceiving || this.#self.equals(message.subarray(0, SENDER))) return;
    const data = message.subarray(SENDER + SEQUENCE);
    const entry = data.length ? { sequence: message.readDoubleBE(SENDER), data } : undefined;
    this.#listeners.get(log)?.(entry);
  }

  /** A user without the right to channels can connect, so both directions are tried first. */
  async #begin(): Promise<void> {
    if (this.#publisher.status !== 'ready' || this.#subscriber.status !== 'ready') return;
    try {
      const channels = ['', ...this.#listeners.keys()].map((log) => this.#prefix + log);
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
