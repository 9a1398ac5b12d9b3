import { messageOf } from '../errors.js';
import type { Metrics } from '../metrics.js';
import type { KeyName } from '../names.js';
import type { Relay } from '../relay.js';
import type { LogEntry, SyncStorage } from '../storage/storage.js';
import { OpenKey, type KeyHost } from './open-key.js';

/** In milliseconds: how long a key stays in memory after its last use. */
const LINGER = 2000;

/** In milliseconds: how often a shared storage is asked for what the relay may have missed. */
const POLL_INTERVAL = 1000;

/** In milliseconds: how long a failed write counts against the server's health. */
const FAILURE_TIME = 30_000;

/** In bytes: of a larger entry the other instances hear only that it exists. */
const MAX_RELAYED = 64 * 1024;

const SEQUENCE = 8;

/** An entry with its sequence, or nothing. This only saves the others time, as the storage has it too. */
function newsOf(entry: LogEntry | undefined): Uint8Array[] {
  if (!entry || entry.data.length > MAX_RELAYED) return [];
  const sequence = Buffer.alloc(SEQUENCE);
  sequence.writeDoubleBE(entry.sequence);
  return [sequence, entry.data];
}

function entryIn(news: Buffer): LogEntry | undefined {
  return news.length ? { sequence: news.readDoubleBE(), data: news.subarray(SEQUENCE) } : undefined;
}

export interface KeysOptions extends Pick<KeyHost, 'log' | 'upkeepFor'> {
  readonly storage: SyncStorage;
  readonly relay: Relay | undefined;
  readonly metrics: Metrics;
}

/** The keys that are in memory. There is at most one `OpenKey` for a name. */
export class Keys {
  readonly #options: KeysOptions;
  readonly #host: KeyHost;
  readonly #open = new Map<string, { key: OpenKey; timer: NodeJS.Timeout }>();
  /** When each key's last write has failed, until one succeeds. */
  readonly #failures = new Map<string, number>();
  readonly #poller: NodeJS.Timeout | undefined;
  #isPolling = false;
  #hasPollFailed = false;

  constructor(options: KeysOptions) {
    const { storage, relay, metrics, log, upkeepFor } = (this.#options = options);
    this.#host = {
      storage,
      log,
      upkeepFor,
      onStored: ({ name }, entry, seconds) => {
        this.#failures.delete(name.log);
        metrics.stored(entry?.data.length ?? 0, seconds);
        relay?.publish(name.log, ...newsOf(entry));
      },
      onFailure: ({ name }, wasWriting) => {
        if (wasWriting) this.#failures.set(name.log, performance.now());
        metrics.failed();
      },
      onIdle: ({ name }) => this.#open.get(name.log)?.timer.refresh(),
    };
    if (storage.shared) this.#poller = setInterval(() => this.#poll(), POLL_INTERVAL).unref();
  }

  get size(): number {
    return this.#open.size;
  }

  get names(): KeyName[] {
    return Array.from(this.#open.values(), ({ key }) => key.name);
  }

  /** How many keys could not be written lately. */
  get failedSaves(): number {
    for (const [log, time] of this.#failures) {
      if (performance.now() - time > FAILURE_TIME) this.#failures.delete(log);
    }
    return this.#failures.size;
  }

  /** Follow the key, or give it a task, before anything is awaited. Otherwise it may be unloaded. */
  open(name: KeyName): OpenKey {
    const known = this.#open.get(name.log);
    if (known) return known.key;
    const key = new OpenKey(name, this.#host);
    const timer = setTimeout(() => key.isUnused && this.#unload(name.log), LINGER).unref();
    this.#open.set(name.log, { key, timer });
    void this.#options.relay?.subscribe(name.log, (news) => key.hear(entryIn(news)));
    return key;
  }

  /** Resolves when all tasks have run. */
  async drained(): Promise<void> {
    await Promise.all(Array.from(this.#open.values(), ({ key }) => key.drained()));
  }

  async close(): Promise<void> {
    clearInterval(this.#poller);
    await this.drained();
    for (const log of this.#open.keys()) this.#unload(log);
  }

  #unload(log: string): void {
    clearTimeout(this.#open.get(log)!.timer);
    this.#open.delete(log);
    this.#options.relay?.unsubscribe(log);
  }

  async #poll(): Promise<void> {
    const keys = Array.from(this.#open.values(), ({ key }) => key);
    if (this.#isPolling || !keys.length) return;
    this.#isPolling = true;
    try {
      const before = keys.map(({ end }) => end);
      const ends = await this.#options.storage.shared!.ends(keys.map(({ name }) => name.log));
      keys.forEach((key, i) => {
        // A key that has been busy since may rightly be ahead of the answer.
        if (key.end === before[i] && ends[i] !== key.end) key.hear();
      });
      this.#hasPollFailed = false;
    } catch (error) {
      if (!this.#hasPollFailed) this.#options.log(`The storage fails: ${messageOf(error)}`);
      this.#hasPollFailed = true;
    }
    this.#isPolling = false;
  }
}
