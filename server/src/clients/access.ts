import { within } from '../errors.js';
import type { SyncServerOptions } from '../types.js';

/** In milliseconds: an `auth` that takes longer has refused. A recheck gets at least the shorter time. */
const [MIN_TIMEOUT, TIMEOUT] = [1000, 10_000];

/** What a token may do in a room, and whose it is. */
export interface Grant {
  readonly access: 'write' | 'read';
  readonly user?: unknown;
}

/** Decides who may read and write a room, when a client attaches and from time to time afterwards. */
export class AccessControl {
  readonly #auth: SyncServerOptions['auth'];
  readonly #recheckInterval: number;
  readonly #log: (message: string) => void;

  constructor(
    auth: SyncServerOptions['auth'],
    recheckInterval: number,
    log: (message: string) => void,
  ) {
    this.#auth = auth;
    this.#recheckInterval = recheckInterval;
    this.#log = log;
  }

  /** Gives nothing for a token that is refused. */
  async ask(token: string, room: string, timeout = TIMEOUT): Promise<Grant | undefined> {
    const auth = this.#auth;
    if (!auth) return { access: 'write' };
    const late = Symbol();
    let why = '';
    try {
      const answer = await within<unknown>(timeout, Promise.resolve(auth(token, room)), late);
      const { access, user } = (
        typeof answer === 'object' && answer ? answer : { access: answer }
      ) as Grant;
      if (access === 'write' || access === 'read') return { access, user };
      if (answer === late) why = ` auth() has not answered within ${timeout} ms.`;
      else if (answer && (access as unknown) !== false) {
        why = " auth() must give 'write', 'read', { access, user } or false, and did not.";
      }
    } catch (error) {
      // A message can quote the token whole or in part, so only the error's class is logged.
      why = ` auth() threw (${error instanceof Error ? error.name : typeof error}).`;
    }
    this.#log(`A token was refused for the room ${JSON.stringify(room)}.${why}`);
    return undefined;
  }

  /**
   * A token can expire or be revoked while its socket is open. `onAnswer` gets each later answer, and
   * nothing where the access is no longer the same. Gives the function that ends the asking.
   */
  watch(token: string, room: string, first: Grant, onAnswer: (grant?: Grant) => void): () => void {
    if (!this.#auth) return () => {};
    const timeout = Math.min(TIMEOUT, Math.max(MIN_TIMEOUT, this.#recheckInterval));
    let isWatching = true;
    const timer = setTimeout(async () => {
      const grant = await this.ask(token, room, timeout);
      if (!isWatching) return;
      timer.refresh();
      onAnswer(grant?.access === first.access ? grant : undefined);
    }, this.#recheckInterval).unref();
    return () => {
      isWatching = false;
      clearTimeout(timer);
    };
  }
}
