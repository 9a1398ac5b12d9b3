import { Backoff } from '../network/backoff.js';
import { Socket } from '../network/socket.js';
import { askForToken } from '../network/token.js';
import { encodeHello, encodeMessage, Frame, readMessage } from '../protocol.js';
import type { PresenceEntry, ServerMessage } from '../protocol.js';
import type { Token } from '../target.js';

/** In milliseconds: the least time between two states, so that a moving pointer stays within the rate. */
const INTERVAL = 100;

/** How long the token and the server's answer to it may take. */
const OPEN_TIMEOUT = 20_000;

/** The longest pause after a refusal. */
const MAX_REFUSED_DELAY = 30_000;

export type PresenceState = NonNullable<PresenceEntry['state']>;

export interface LineOptions {
  readonly url: string;
  readonly name: string;
  token(): Token | undefined;
  /** Gets everyone else, in the order in which they came. Offline, that is nobody. */
  onOthers(others: PresenceEntry[]): void;
  onOlderServer(): void;
}

let attachments = 0;

/** One tab's attachment to the presence of a room. Refusals show in the status of the synced key. */
export class PresenceLine {
  readonly #options: LineOptions;
  readonly #backoff = new Backoff();
  readonly #others = new Map<string, PresenceEntry>();
  #socket: Socket | undefined;
  #attachment = 0;
  #isPresent = false;
  #state: PresenceState = {};
  #sent: PresenceState | undefined;
  #pause: ReturnType<typeof setTimeout> | undefined;
  #openTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(options: LineOptions) {
    this.#options = options;
  }

  tell(state: PresenceState): void {
    this.#state = state;
    this.#send();
  }

  /** Ends the present attachment or pause, if there is one, and tries at once. */
  connect(): void {
    this.close();
    void this.#try();
  }

  close(): void {
    this.#backoff.reset();
    this.#drop();
  }

  #drop(): void {
    const { name, onOthers } = this.#options;
    this.#attachment = ++attachments;
    clearTimeout(this.#openTimer);
    clearTimeout(this.#pause);
    this.#socket?.send(encodeMessage(name, { type: 'detach' }));
    this.#socket?.release(name, false);
    this.#socket = this.#sent = this.#pause = undefined;
    this.#isPresent = false;
    this.#others.clear();
    onOthers([]);
  }

  #fail(maxDelay?: number): void {
    this.#drop();
    this.#backoff.retry(() => void this.#try(), maxDelay);
  }

  async #try(): Promise<void> {
    const { url, name } = this.#options;
    const attachment = this.#attachment;
    this.#openTimer = setTimeout(() => this.#fail(), OPEN_TIMEOUT);
    const token = await askForToken(this.#options.token());
    if (attachment !== this.#attachment) return;
    if (typeof token !== 'string') return this.#fail(MAX_REFUSED_DELAY);
    this.#socket = Socket.use(url, name, {
      onFrame: (type, content) => {
        if (type === Frame.statekeep) return this.#receive(readMessage(content));
        this.close();
        this.#options.onOlderServer();
      },
      // The server's heartbeat is enough.
      probe() {},
      onEnd: ({ isRenewal }) => (isRenewal ? this.connect() : this.#fail()),
    });
    this.#socket.send(encodeHello(name, token, { type: 'hello', attachment }));
  }

  #receive(message: ServerMessage): void {
    if (message.type === 'others' && this.#isPresent) {
      for (const entry of message.entries) {
        if (entry.state) this.#others.set(entry.id, entry);
        else this.#others.delete(entry.id);
      }
      this.#options.onOthers([...this.#others.values()]);
    } else if (message.type === 'present' && message.attachment === this.#attachment) {
      clearTimeout(this.#openTimer);
      this.#backoff.reset();
      this.#isPresent = true;
      this.#send();
    } else if (message.type === 'closed' && message.attachment === this.#attachment) {
      this.#fail(MAX_REFUSED_DELAY);
    }
  }

  #send(): void {
    if (!this.#isPresent || this.#pause || this.#sent === this.#state) return;
    const state = (this.#sent = this.#state);
    this.#socket!.send(encodeMessage(this.#options.name, { type: 'presence', state }));
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.#send();
    }, INTERVAL);
  }
}
