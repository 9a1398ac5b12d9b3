import { internalsOf, sharedMap } from '../../interop.js';
import { listenToPage } from '../../page-events.js';
import { equal } from '../../tree/equal.js';
import { childOf, isPlainObject } from '../../tree/nodes.js';
import type { PresenceControl, PresenceUse } from '../add-ons.js';
import { MAX_PRESENCE, PRESENCE, type PresenceEntry } from '../protocol.js';
import { syncError } from '../status.js';
import { PresenceLine, type PresenceState } from './line.js';

/** `id` and `user` come last, so that nobody can pose as another by a field of their state. */
function shown({ id, user, state }: PresenceEntry): object {
  const entry = { ...state, id, user };
  if (user === undefined) delete entry.user;
  return entry;
}

/** Gives `me` as others get it, or else what is wrong with it. */
function stateOf(me: unknown): PresenceState | string {
  if (me == null) return {};
  if (!isPlainObject(me)) return 'must be an object, such as { card: 7 }';
  try {
    const json = JSON.stringify(me);
    const { length } = new TextEncoder().encode(json);
    if (length <= MAX_PRESENCE) return JSON.parse(json) as PresenceState;
    return `has ${length} bytes of JSON, and may have ${MAX_PRESENCE}`;
  } catch (error) {
    return `cannot be sent as JSON (${String(error)})`;
  }
}

/** Keeps one key of a store filled with who is in a room, for all the `sync()` calls that name it. */
class Presence {
  readonly uses = new Set<PresenceUse>();
  readonly url: string;
  readonly line: PresenceLine;
  readonly #store: PresenceUse['store'];
  readonly #name: string;
  readonly #ended = new AbortController();
  #others: object[] = [];
  #me: unknown;

  constructor(first: PresenceUse) {
    const { store, address, name } = first;
    const { signal } = this.#ended;
    this.uses.add(first);
    this.url = address.url;
    this.#store = store;
    this.#name = name;
    this.line = new PresenceLine({
      url: address.url,
      name: `${address.path}#${PRESENCE}#${JSON.stringify(name).slice(1, -1)}`,
      token: () => [...this.uses].at(-1)?.token(),
      onOthers: (others) => {
        this.#others = others.map(shown);
        this.#refresh();
      },
      onOlderServer: () => this.#report('this server is too old for presence. Upgrade it.'),
    });
    const [leave, comeBack] = [() => this.line.close(), () => this.line.connect()];
    const pageshow = (event: Event): unknown =>
      (event as PageTransitionEvent).persisted && comeBack();
    listenToPage(
      { pagehide: leave, freeze: leave, pageshow, resume: comeBack, online: comeBack },
      signal,
    );
    signal.addEventListener(
      'abort',
      store.sub([name], () => this.#refresh()),
    );
    this.line.connect();
  }

  end(): void {
    this.#ended.abort();
    this.line.close();
  }

  /** Sends `me`, and puts `others` back if a write has replaced it. */
  #refresh(): void {
    const name = this.#name;
    if (internalsOf(this.#store).closed.aborted) return;
    const value = this.#store.peek([name]);
    const me = childOf(value, 'me');
    if (!equal(me, this.#me)) {
      const state = stateOf((this.#me = me));
      if (typeof state !== 'string') this.line.tell(state);
      else this.#report(`"${name}.me" ${state}. Others keep what it was before.`);
    }
    if (equal(childOf(value, 'others'), this.#others)) return;
    const others = this.#others;
    const filled = isPlainObject(value)
      ? this.#store.write([name, 'others'], others)
      : this.#store.write([name], { others });
    filled.catch((cause: unknown) => this.#report(`it cannot be written: ${String(cause)}`));
  }

  #report(problem: string): void {
    internalsOf(this.#store).report(syncError(this.#name, problem, { reason: 'refused' }));
  }
}

export function startPresence(use: PresenceUse): PresenceControl {
  const { store, address, name } = use;
  if (internalsOf(store).declarationOf(name)) {
    throw syncError(name, 'presence is never stored, so it needs a key that is not persisted.');
  }
  const running = sharedMap<Presence>(store, 'presence');
  const presence = running.get(name) ?? new Presence(use);
  if (presence.url !== address.url) {
    throw syncError(
      name,
      'it already shows who is in another room. Give each room a key of its own.',
    );
  }
  running.set(name, presence);
  presence.uses.add(use);
  return {
    reconnect: () => presence.line.connect(),
    stop() {
      if (!presence.uses.delete(use) || presence.uses.size) return;
      running.delete(name);
      presence.end();
    },
  };
}
