import { Damaged } from '../errors.js';
import type { KeyName } from '../names.js';
import type { LogEntry, Logs } from '../storage/storage.js';
import {
  decodeEntry,
  encodeEntry,
  sequenceAfter,
  type Edit,
  type EntryContent,
} from './entries.js';
import { KeyState } from './key-state.js';
import { factsOfEmptyKey } from './purge-mark.js';
import type { Turn } from './turn.js';

/** In bytes: a log is summed up once it has grown by this, and by as much as it had at first. */
const MIN_GROWTH = 256 * 1024;

/** A key's state, and the place in its log that this state stands for. */
export class StoredKey {
  readonly #name: KeyName;
  state: KeyState;
  /** The sequence of the log's last entry, or 0 while there is no log. */
  end = 0;
  #firstSize = 0;
  #growth = 0;

  private constructor(name: KeyName, state: KeyState) {
    this.#name = name;
    this.state = state;
  }

  static async load(logs: Logs, name: KeyName): Promise<StoredKey> {
    const { entries } = await logs.read(name.log, 0);
    const [first, ...rest] = entries;
    if (!first) return new StoredKey(name, new KeyState(await factsOfEmptyKey(logs, name)));
    const content = decodeEntry(name.log, first);
    if (!content.facts) throw new Damaged('The log is damaged. Its first entry is missing.');
    const key = new StoredKey(name, new KeyState(content.facts));
    key.state.replay(content);
    key.#advance(first, true);
    for (const entry of rest) {
      if (!key.follow(entry)) throw new Damaged('The log is damaged. An entry is missing.');
    }
    return key;
  }

  get isLong(): boolean {
    return this.#growth > Math.max(MIN_GROWTH, this.#firstSize);
  }

  /** Takes the entry if it is the next one, and gives its edits. */
  follow(entry: LogEntry): readonly Edit[] | undefined {
    const content = decodeEntry(this.#name.log, entry);
    if (!this.end || content.previous !== this.end) return undefined;
    if (content.facts && !content.isSummary) return undefined;
    this.#advance(entry, !!content.isSummary);
    if (content.isSummary) return [];
    this.state.replay(content);
    return content.edits;
  }

  /**
   * For a key that had no log: takes what another instance has begun in the same generation. Then the
   * devices that wait in the empty key get that as an ordinary edit. Says whether it could.
   */
  adopt(loaded: StoredKey, turn: Turn): boolean {
    if (loaded.state.facts.generation !== this.state.facts.generation) return false;
    const content = loaded.state.whole(0);
    this.state.replay(content);
    for (const edit of content.edits) turn.relay(this.state.document(edit.version), edit);
    [this.end, this.#firstSize, this.#growth] = [loaded.end, loaded.#firstSize, loaded.#growth];
    return true;
  }

  /** Writes what a turn has changed, and gives the entry. After an error, drop this object. */
  async write(turn: Turn): Promise<LogEntry | undefined> {
    const { state, edits, logs } = turn;
    const { log } = this.#name;
    const previous = this.end;
    const olderDeviceAt = turn.hasNewOlderDevice ? state.olderDeviceAt : undefined;
    const hasNews = state !== this.state || edits.length > 0 || !!olderDeviceAt;
    if (!hasNews && !turn.isRewritten) return undefined;
    this.state = state;
    if (state.isBlank) {
      if (turn.isRewritten) await logs.remove(log);
      this.end = this.#growth = 0;
      return undefined;
    }

    const isWhole = turn.isRewritten || !previous;
    const content: EntryContent = isWhole
      ? { ...state.whole(previous), isSummary: !hasNews }
      : { previous, edits, olderDeviceAt };
    const entry = encodeEntry(log, sequenceAfter(previous), content);
    await (isWhole ? logs.replace(log, entry) : logs.append(log, entry, previous));
    this.#advance(entry, isWhole);
    return entry;
  }

  #advance({ sequence, data }: LogEntry, isWhole: boolean): void {
    this.end = sequence;
    if (isWhole) this.#firstSize = data.length;
    this.#growth = isWhole ? 0 : this.#growth + data.length;
  }
}
