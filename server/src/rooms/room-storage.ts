import type { StateStorage } from '../../../src/core.js';
import { merge3 } from '../../../src/sync/document/merge3.js';
import { NO_RULES } from '../../../src/sync/document/node.js';
import { Refused } from '../errors.js';
import type { KeyState } from '../log/key-state.js';
import { takeOlderDocuments } from '../log/older.js';
import type { OpenKey } from '../log/open-key.js';
import type { Follower, Turn } from '../log/turn.js';
import { viewOf } from '../log/view.js';
import type { KeyName, RoomName } from '../names.js';
import type { OpenOptions } from '../types.js';
import { checkedKeyName, keysOf, type RoomContext } from './catalog.js';
import { writeValue } from './own-writes.js';

/** In milliseconds: the pause before a key that the storage has failed on is loaded again. */
const RETRY_PAUSE = 1000;

interface Snapshot {
  readonly value: unknown;
  readonly version: number | undefined;
  readonly purgedAt: number | undefined;
}

function snapshotOf({ highest, facts }: KeyState): Snapshot {
  const value = highest && viewOf(highest).root.value;
  return { value, version: highest?.version, purgedAt: facts.purgedAt };
}

/** One key of a store on the server. */
class StoreKey implements Follower {
  readonly #context: RoomContext;
  readonly #name: KeyName;
  readonly #declared: number | undefined;
  readonly #onChange: () => void;
  #key: OpenKey | undefined;
  /** What is stored. It is missing until the key is followed. */
  #latest: Snapshot | undefined;
  /** What the store's value has started from. */
  #base!: Snapshot;
  #retry: NodeJS.Timeout | undefined;

  constructor(
    context: RoomContext,
    name: KeyName,
    declared: number | undefined,
    onChange: () => void,
  ) {
    this.#context = context;
    this.#name = name;
    this.#declared = declared;
    this.#onChange = onChange;
  }

  async load(): Promise<unknown> {
    const latest = this.#latest ?? (await this.#ask(({ state }) => snapshotOf(state)));
    this.#checkVersion(latest, this.#declared);
    this.#base = latest;
    return latest.value;
  }

  async save(value: unknown): Promise<void> {
    const base = this.#base;
    if (value === base.value) return;
    if (value === undefined) {
      throw new Error('A whole key cannot be deleted. Write an empty value, or purge the room.');
    }
    await this.#ask((turn) => {
      const room = snapshotOf(turn.state);
      this.#checkVersion(room, base.version ?? this.#declared);
      if (room.purgedAt !== base.purgedAt) throw new Refused('moved', 'The room was purged.');
      const options = { rules: NO_RULES, isLocalLater: () => true };
      const merged =
        room.value === base.value ? value : merge3(base.value, value, room.value, options).value;
      const document = turn.state.current(this.#declared ?? 1);
      writeValue(turn, document, merged, this.#context.limits.maxDocument);
      turn.later(() => (this.#base = { ...base, value, version: document.version }));
    });
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#key?.unfollow(this);
  }

  onEdit(): void {}

  onTurn(state: KeyState): void {
    const [before, latest] = [this.#latest, snapshotOf(state)];
    this.#latest = latest;
    const base = this.#base as Snapshot | undefined;
    const isAs = (other?: Snapshot): boolean =>
      latest.value === other?.value && latest.purgedAt === other?.purgedAt;
    if (base && !isAs(before) && !isAs(base)) this.#onChange();
  }

  onDrop(): void {
    this.#key = this.#latest = undefined;
    this.#retry = setTimeout(this.#onChange, RETRY_PAUSE).unref();
  }

  #ask<T>(work: (turn: Turn) => T): Promise<T> {
    this.#key ??= this.#context.keys.open(this.#name);
    this.#key.follow(this);
    return this.#key.ask(true, async (turn) => {
      await takeOlderDocuments(turn, [this.#declared ?? 1]);
      return work(turn);
    });
  }

  #checkVersion({ version }: Snapshot, wanted: number | undefined): void {
    if (version === undefined || wanted === undefined || version === wanted) return;
    throw new Refused('outdated', `The room has version ${version} of it, and not ${wanted}.`);
  }
}

/** Keeps the keys of a store from `statekeep/core` in a room's documents. */
export class RoomStorage implements StateStorage {
  readonly #context: RoomContext;
  readonly #room: RoomName;
  readonly #versions: Map<string, number>;
  readonly #onFailure: () => void;
  readonly #keys = new Map<string, StoreKey>();
  #onChange: ((key: string) => void) | undefined;
  #failure: unknown;

  /** After `onFailure` it takes no more writes, as the store would send the failed one along. */
  constructor(
    context: RoomContext,
    room: RoomName,
    { versions }: OpenOptions,
    onFailure: () => void,
  ) {
    this.#context = context;
    this.#room = room;
    this.#versions = new Map(Object.entries(versions ?? {}));
    this.#onFailure = onFailure;
  }

  load(key: string): Promise<unknown> {
    if (!this.#keys.has(key)) {
      const name = checkedKeyName(this.#room, key);
      const onChange = (): void => this.#onChange?.(key);
      this.#keys.set(key, new StoreKey(this.#context, name, this.#versions.get(key), onChange));
    }
    return this.#keys.get(key)!.load();
  }

  async save(values: ReadonlyMap<string, unknown>): Promise<void> {
    if (this.#failure) throw this.#failure;
    try {
      for (const [key, value] of values) await this.#keys.get(key)!.save(value);
    } catch (error) {
      this.#failure = error;
      this.#onFailure();
      throw error;
    }
  }

  async keys(): Promise<string[]> {
    return (await keysOf(this.#context, this.#room)).map(({ name }) => name.key);
  }

  watch(onChange: (key?: string) => void): () => void {
    this.#onChange = onChange;
    return () => (this.#onChange = undefined);
  }

  close(): void {
    this.#onChange = undefined;
    for (const key of this.#keys.values()) key.close();
  }
}
