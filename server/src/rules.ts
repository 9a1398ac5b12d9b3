import { formatPath } from '../../src/path/format.js';
import { FIELD, isIdSegment, labelOf } from '../../src/sync/document/names.js';
import { pathByIdentity } from '../../src/tree/lookup.js';
import type { ExactPatch } from '../../src/tree/patch.js';
import { messageOf, Refused, within } from './errors.js';
import type { Judge } from './gate/records.js';
import type { KeyName } from './names.js';
import type { SyncServer, SyncServerOptions } from './types.js';

/** In milliseconds: how long `seed` may take. The key waits for it. */
const SEED_TIMEOUT = 5000;

/** Who writes, and where. */
export interface Writing {
  readonly name: KeyName;
  readonly version: number;
  readonly user: unknown;
}

type Given = Pick<SyncServerOptions, 'validate' | 'seed' | 'onChange'>;

/** An item without an id has no path that would last, so it has that of its list. */
function pathOf(key: string, segment: string): string {
  if (isIdSegment(segment)) return formatPath([key, { id: labelOf(segment) }]);
  return formatPath(segment[0] === FIELD ? [key, labelOf(segment)] : [key]);
}

/** Calls the application's `validate`, `seed` and `onChange`. None of them can harm the server. */
export class Rules {
  readonly #given: Given;
  readonly #log: (message: string) => void;
  readonly #server: () => SyncServer;
  readonly #running = new Set<Promise<void>>();

  constructor(given: Given, log: (message: string) => void, server: () => SyncServer) {
    this.#given = given;
    this.#log = log;
    this.#server = server;
  }

  get validates(): boolean {
    return !!this.#given.validate;
  }

  get hearsChanges(): boolean {
    return !!this.#given.onChange;
  }

  judge({ name: { room, key }, version, user }: Writing, seed: boolean): Judge | undefined {
    const { validate } = this.#given;
    if (!validate) return undefined;
    return (segment, before, after) => {
      const path = pathOf(key, segment);
      try {
        const result: unknown = validate({ user, room, key, path, before, after, version, seed });
        if (typeof (result as PromiseLike<void> | undefined)?.then !== 'function') return undefined;
        Promise.resolve(result).catch(() => {});
        this.#log('validate() gave a promise, so the change was refused. It must be synchronous.');
        return "The server's rules could not check this change.";
      } catch (error) {
        return messageOf(error);
      }
    };
  }

  async allowsSeed({ name: { room, key }, version, user }: Writing): Promise<boolean> {
    const { seed, validate } = this.#given;
    if (!seed) return !validate;
    try {
      const answer = Promise.resolve(seed({ user, room, key, version }));
      return !!(await within(SEED_TIMEOUT, answer, false));
    } catch (error) {
      this.#log(`seed() threw, so the seed was refused: ${messageOf(error)}`);
      return false;
    }
  }

  async checkSeed(writing: Writing): Promise<void> {
    if (await this.allowsSeed(writing)) return;
    throw new Refused('refused', "The server's rules do not let this user replace the whole key.");
  }

  /** `value` is the key's value after the patches. */
  announce({ name: { room, key }, user }: Writing, exact: ExactPatch[], value: unknown): void {
    if (!exact.length) return;
    const root = { [key]: value };
    const patches = exact.map((one) => ({
      ...one,
      path: pathByIdentity(root, [key, ...one.path]),
    }));
    // The stores on the server have taken the edit in by then.
    const running: Promise<void> = new Promise(setImmediate)
      .then(() => this.#given.onChange?.({ user, room, key, patches }, this.#server()))
      .catch((error: unknown) => this.#log(`onChange() failed: ${messageOf(error)}`))
      .then(() => void this.#running.delete(running));
    this.#running.add(running);
  }

  /** Resolves when the calls of `onChange` that have begun have ended. */
  async drained(): Promise<void> {
    await Promise.all(this.#running);
  }
}
