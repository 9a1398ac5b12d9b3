import { Damaged, messageOf, Refused } from '../errors.js';
import type { KeyName } from '../names.js';
import type { LogEntry, Logs, SyncStorage } from '../storage/storage.js';
import type { KeyState } from './key-state.js';
import { StoredKey } from './stored-key.js';
import { Spoiled, Turn, type Follower, type Task } from './turn.js';

/** More tasks wait for the next turn, so that other keys get their share of the processor. */
const MAX_TASKS = 200;

/** What a key needs of the server. */
export interface KeyHost {
  readonly storage: SyncStorage;
  log(message: string): void;
  /** A task that the key needs after a write, such as a compaction. */
  upkeepFor(state: KeyState): ((turn: Turn) => Promise<void>) | undefined;
  /** `entry` is missing where the log was deleted. */
  onStored(key: OpenKey, entry: LogEntry | undefined, seconds: number): void;
  onFailure(key: OpenKey, wasWriting: boolean): void;
  onIdle(key: OpenKey): void;
}

/**
 * One key in memory. Its tasks run in turns: lock, read the log's tail, run the tasks, write, and only
 * then speak. Tasks that arrive in the meantime share the next turn, and so one flush.
 */
export class OpenKey {
  readonly name: KeyName;
  readonly #host: KeyHost;
  readonly #followers = new Set<Follower>();
  readonly #tasks: Task[] = [];
  /** Entries that other instances have stored. `undefined` says only that there is something new. */
  readonly #heard: (LogEntry | undefined)[] = [];
  #stored: StoredKey | undefined;
  #working: Promise<void> | undefined;

  constructor(name: KeyName, host: KeyHost) {
    this.name = name;
    this.#host = host;
  }

  get followers(): ReadonlySet<Follower> {
    return this.#followers;
  }

  get isUnused(): boolean {
    return !this.#working && !this.#followers.size;
  }

  /** The sequence that it has come to, unless it is not loaded or is busy. */
  get end(): number | undefined {
    return this.#working ? undefined : this.#stored?.end;
  }

  /** Resolves when no task is left. */
  async drained(): Promise<void> {
    await this.#working;
  }

  follow(follower: Follower): void {
    this.#followers.add(follower);
  }

  unfollow(follower: Follower): void {
    this.#followers.delete(follower);
    if (this.isUnused) this.#host.onIdle(this);
  }

  run(task: Task): void {
    this.#tasks.push(task);
    this.#start();
  }

  /** Runs `work` as a task, and gives its result once the turn is stored. */
  ask<T>(writes: boolean, work: (turn: Turn) => T | Promise<T>): Promise<T> {
    return new Promise((resolve, fail) => {
      const run = async (turn: Turn): Promise<void> => {
        const result = await work(turn);
        turn.later(() => resolve(result));
      };
      this.run({ writes, run, fail });
    });
  }

  hear(entry?: LogEntry): void {
    // Following other instances' edits would keep a key in memory that nobody here uses.
    if (this.isUnused) return void (this.#stored = undefined);
    if (!this.#stored && !this.#working) return;
    this.#heard.push(entry);
    this.#start();
  }

  #start(): void {
    this.#working ??= this.#work();
  }

  async #work(): Promise<void> {
    // The frames that have arrived together are handled first, so that they share the turn.
    await new Promise(setImmediate);
    while (this.#tasks.length || this.#heard.length) {
      const hasWritten = await this.#takeTurn(this.#tasks.splice(0, MAX_TASKS));
      if (hasWritten) await this.#keepUp();
      if (this.#tasks.length) await new Promise(setImmediate);
    }
    this.#working = undefined;
    if (this.isUnused) this.#host.onIdle(this);
  }

  /** This has a turn of its own, so that no acknowledgement waits for it. */
  async #keepUp(): Promise<void> {
    const upkeep = this.#host.upkeepFor(this.#stored!.state);
    if (!upkeep && !this.#stored!.isLong) return;
    const run = async (turn: Turn): Promise<void> => {
      await upkeep?.(turn);
      if (this.#stored!.isLong) turn.isRewritten = true;
    };
    await this.#takeTurn([{ writes: true, run, fail() {} }]);
  }

  /** Says whether it has written. */
  async #takeTurn(tasks: Task[]): Promise<boolean> {
    const { storage } = this.#host;
    const writes = tasks.some((task) => task.writes);
    const start = performance.now();
    let turn!: Turn;
    let entry: LogEntry | undefined;
    let running: Task | undefined;
    const work = async (logs: Logs): Promise<void> => {
      turn = await this.#catchUp(logs, tasks.length > 0);
      for (running of tasks) await runTask(running, turn);
      entry = await this.#stored!.write(turn);
      for (const cleanUp of turn.cleanUps) await cleanUp();
    };
    try {
      await (writes && storage.shared ? storage.shared.lock(this.name.log, work) : work(storage));
    } catch (error) {
      if (error instanceof Spoiled) running!.fail(new Refused('malformed', error.message));
      this.#drop(error, tasks, !!turn && writes && !(error instanceof Damaged));
      return false;
    }

    const hasWritten = !!entry || turn.isRewritten;
    if (hasWritten) this.#host.onStored(this, entry, (performance.now() - start) / 1000);
    for (const output of turn.outputs) this.#safely(output);
    for (const follower of this.#followers) this.#safely(() => follower.onTurn(turn.state));
    return hasWritten;
  }

  /** Takes in what other instances have stored. Without `mustBeSure`, their word for it is enough. */
  async #catchUp(logs: Logs, mustBeSure: boolean): Promise<Turn> {
    const heard = this.#heard.splice(0);
    const known = this.#stored;
    const begin = ({ state }: StoredKey): Turn => new Turn(this.name, logs, this.#followers, state);
    if (!known) return begin((this.#stored = await StoredKey.load(logs, this.name)));
    const turn = begin(known);
    if (!this.#host.storage.shared) return turn;

    const takes = (entry: LogEntry | undefined): boolean => {
      if (entry && entry.sequence <= known.end) return true;
      const edits = entry && known.follow(entry);
      for (const edit of edits ?? []) turn.relay(known.state.document(edit.version), edit);
      return !!edits;
    };
    const hasAll = heard.map(takes).every(Boolean);
    if (hasAll && !mustBeSure) return turn;
    const { end, entries } = await logs.read(this.name.log, known.end);
    if (end && entries.every(takes) && end === known.end) return turn;

    // Another instance has sealed, purged or begun the log, or the storage has lost its end.
    const loaded = await StoredKey.load(logs, this.name);
    const isStillBlank =
      !loaded.end && !known.end && loaded.state.facts.generation === known.state.facts.generation;
    if (isStillBlank) return turn;
    if (!known.end && known.adopt(loaded, turn)) return turn;
    return begin((this.#stored = loaded));
  }

  /** What is in memory may be ahead of the storage, so none of it is served again. */
  #drop(cause: unknown, tasks: Task[], wasWriting: boolean): void {
    this.#stored = undefined;
    this.#heard.length = 0;
    const verb = wasWriting ? 'store' : 'read';
    const { key, room } = this.name;
    const what = `the key ${JSON.stringify(key)} of the room ${JSON.stringify(room)}`;
    let error = new Refused('storage', `The server cannot ${verb} ${what} at present.`, { cause });
    if (cause instanceof Spoiled) error = new Refused('moved', 'The key is loaded again.');
    else this.#host.onFailure(this, wasWriting);
    this.#host.log(`The server cannot ${verb} ${what}: ${messageOf(cause)}`);
    const followers = [...this.#followers];
    this.#followers.clear();
    for (const follower of followers) this.#safely(() => follower.onDrop(error));
    for (const task of tasks) this.#safely(() => task.fail(error));
  }

  #safely(output: () => void): void {
    try {
      output();
    } catch (error) {
      this.#host.log(`An answer could not be sent: ${messageOf(error)}`);
    }
  }
}

async function runTask(task: Task, turn: Turn): Promise<void> {
  try {
    await task.run(turn);
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    turn.later(() => task.fail(error));
  }
}
