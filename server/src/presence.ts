import type { PresenceEntry } from '../../src/sync/protocol.js';
import type { Relay } from './relay.js';

/** In milliseconds: how often an instance repeats its entries to the others. */
const REPEAT_INTERVAL = 10_000;

/** Another instance's entry leaves when this many repeats have not brought it, as after a crash. */
const MAX_MISSED = 3;

export interface Member {
  readonly id: string;
  onOthers(entries: readonly PresenceEntry[]): void;
}

/** What instances tell each other. `isNew` asks the others for their entries. */
interface News {
  readonly entries: readonly PresenceEntry[];
  readonly isNew?: boolean;
}

/** Who is present under one name. */
export class Channel {
  readonly #name: string;
  readonly #relay: Relay | undefined;
  readonly #onEmpty: () => void;
  readonly #members = new Set<Member>();
  readonly #own = new Map<string, PresenceEntry>();
  readonly #remote = new Map<string, { entry: PresenceEntry; missed: number }>();
  readonly #timer: NodeJS.Timeout | undefined;

  constructor(name: string, relay: Relay | undefined, onEmpty: () => void) {
    this.#name = name;
    this.#relay = relay;
    this.#onEmpty = onEmpty;
    if (!relay) return;
    const hear = (message: Buffer): void => this.#hear(JSON.parse(String(message)) as News);
    void relay.subscribe(name, hear).then(() => this.#publish({ entries: [], isNew: true }));
    this.#timer = setInterval(() => this.#repeat(), REPEAT_INTERVAL).unref();
  }

  join(member: Member): void {
    this.#members.add(member);
    member.onOthers([
      ...this.#own.values(),
      ...Array.from(this.#remote.values(), ({ entry }) => entry),
    ]);
  }

  set(entry: PresenceEntry): void {
    if (entry.state) this.#own.set(entry.id, entry);
    else if (!this.#own.delete(entry.id)) return;
    this.#tell([entry]);
    this.#publish({ entries: [entry] });
  }

  leave(member: Member): void {
    this.#members.delete(member);
    this.set({ id: member.id, state: null });
    if (this.#members.size) return;
    clearInterval(this.#timer);
    this.#relay?.unsubscribe(this.#name);
    this.#onEmpty();
  }

  #tell(entries: readonly PresenceEntry[]): void {
    for (const member of this.#members) {
      const others = entries.filter(({ id }) => id !== member.id);
      if (others.length) member.onOthers(others);
    }
  }

  #publish(news: News): void {
    this.#relay?.publish(this.#name, Buffer.from(JSON.stringify(news)));
  }

  #publishOwn(): void {
    if (this.#own.size) this.#publish({ entries: [...this.#own.values()] });
  }

  #hear({ entries, isNew }: News): void {
    const changed = entries.filter((entry) => {
      const known = this.#remote.get(entry.id)?.entry;
      if (entry.state) this.#remote.set(entry.id, { entry, missed: 0 });
      else this.#remote.delete(entry.id);
      return entry.state ? JSON.stringify(entry) !== JSON.stringify(known) : !!known;
    });
    this.#tell(changed);
    if (isNew) this.#publishOwn();
  }

  #repeat(): void {
    this.#publishOwn();
    const gone = [...this.#remote].filter(([, remote]) => ++remote.missed > MAX_MISSED);
    this.#hear({ entries: gone.map(([id]) => ({ id, state: null })) });
  }
}

/** The channels that have a member on this instance. None of it is stored. */
export class Presence {
  readonly #relay: Relay | undefined;
  readonly #channels = new Map<string, Channel>();

  constructor(relay: Relay | undefined) {
    this.#relay = relay;
  }

  /** Join the channel at once. */
  channel(name: string): Channel {
    if (!this.#channels.has(name)) {
      this.#channels.set(name, new Channel(name, this.#relay, () => this.#channels.delete(name)));
    }
    return this.#channels.get(name)!;
  }
}
