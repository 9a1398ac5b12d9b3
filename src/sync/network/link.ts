import * as Y from 'yjs';
import type { Token } from '../target.js';
import { Backoff } from './backoff.js';
import { Connection, type Ending } from './connection.js';

/** In milliseconds: the longest pause after a refused token. */
const MAX_REFUSED_DELAY = 30_000;

/** How long the token and the server's answer to it may take. */
const OPEN_TIMEOUT = 20_000;

/** Clients and the server exchange a keep-alive every 15 seconds. */
const SILENCE_TIMEOUT = 35_000;

/** The close codes after which another try would end the same way. */
const FINAL: Record<number, string> = {
  1009: "the data is larger than the server allows. Delete some, or raise the server's limit",
  4403: "the server does not accept pages from this origin. Add it to the server's --origin",
};

const REFUSALS: Record<string, string> = {
  'permission-denied': 'the server has refused the token',
  unavailable: 'the server cannot open the room at present',
};

export interface LinkOptions {
  readonly url: string;
  readonly name: string;
  token(): Token | undefined;
  /** Something has arrived, or a member of the link has changed. */
  onChange(): void;
  onFatal(problem: string): void;
}

/**
 * Keeps a connection to one room. It has a Yjs document of its own, which gets local edits only once
 * they are on disk: an edit that was sent and then aborted would be captured a second time.
 */
export class ServerLink {
  /** The updates that have arrived. A step removes those that it has stored. */
  readonly inbox: Uint8Array[] = [];
  /** Missing between tries. */
  connection: Connection | undefined;
  /** A try has failed, and none has succeeded since. */
  isOffline = false;
  problem: string | undefined;
  readonly #doc = new Y.Doc();
  readonly #options: LinkOptions;
  readonly #backoff = new Backoff();
  #openTimer: ReturnType<typeof setTimeout> | undefined;
  #tries = 0;
  /** How many connections in a row have ended in the middle of a download or an upload. */
  #stalls = 0;

  constructor(options: LinkOptions) {
    this.#options = options;
    this.#doc.on('update', (update: Uint8Array, origin: unknown) => {
      if (origin === this) return;
      this.inbox.push(update);
      options.onChange();
    });
  }

  send(updates: readonly Uint8Array[]): void {
    const doc = this.#doc;
    // These may complete updates that arrived too early, and then the result counts as arrived.
    const origin = doc.store.pendingStructs || doc.store.pendingDs ? undefined : this;
    const apply = (): void => updates.forEach((update) => Y.applyUpdate(doc, update));
    if (updates.length) Y.transact(doc, apply, origin, false);
  }

  /** Ends the present connection or pause, if there is one, and tries at once. */
  connect(): void {
    this.close();
    void this.#try();
  }

  close(): void {
    this.#backoff.reset();
    this.#drop();
  }

  #drop(): void {
    this.#tries++;
    clearTimeout(this.#openTimer);
    this.connection?.close();
    this.connection = undefined;
  }

  async #try(): Promise<void> {
    const { url, name, onChange } = this.#options;
    const tries = this.#tries;
    this.#openTimer = setTimeout(() => {
      if (this.connection?.isReadOnly === undefined) this.#fail();
    }, OPEN_TIMEOUT);
    let token: string;
    try {
      const given = this.#options.token();
      token = String((await (typeof given === 'function' ? given() : given)) ?? '');
    } catch (error) {
      if (tries === this.#tries) this.#fail(`the token function threw ${String(error)}`);
      return;
    }
    if (tries !== this.#tries) return;
    this.connection = new Connection({
      url,
      name,
      token,
      doc: this.#doc,
      // A large document on a slow line is one long silence.
      timeout: SILENCE_TIMEOUT * 2 ** Math.min(this.#stalls, 4),
      onEnd: (ending) => this.#end(ending),
      onChange: () => {
        if (this.connection?.isSent || this.connection?.isReadOnly) {
          this.#backoff.reset();
          this.#stalls = 0;
        }
        this.isOffline = false;
        this.problem = undefined;
        onChange();
      },
    });
  }

  #end({ code = 0, reason, refusal }: Ending): void {
    if (this.connection!.isReadOnly !== undefined && !this.connection!.isSent) this.#stalls++;
    if (FINAL[code]) return this.#options.onFatal(FINAL[code]);
    if (refusal === 'bad-room') return this.#options.onFatal("the server refuses the room's name");
    if (refusal === undefined) return this.#fail(code ? undefined : reason);
    const isKnown = Object.hasOwn(REFUSALS, refusal);
    const delay = refusal === 'unavailable' ? undefined : MAX_REFUSED_DELAY;
    this.#fail(isKnown ? REFUSALS[refusal] : `the server has refused: ${refusal}`, delay);
  }

  #fail(problem?: string, maxDelay?: number): void {
    this.#drop();
    this.isOffline = true;
    this.problem = problem && `${problem}. It will be tried again.`;
    this.#backoff.retry(() => void this.#try(), maxDelay);
    this.#options.onChange();
  }
}
