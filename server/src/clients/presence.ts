import { randomBytes } from 'node:crypto';
import {
  encodeMessage,
  MAX_PRESENCE,
  type Hello,
  type PresenceEntry,
} from '../../../src/sync/protocol.js';
import { Refused } from '../errors.js';
import { parsePresenceName } from '../names.js';
import type { Channel, Member } from '../presence.js';
import { Attachment, type ClientContext } from './attachment.js';
import type { Line } from './line.js';

/** In milliseconds: the others hear of one member at most this often. */
const MIN_INTERVAL = 50;

/** One tab's presence in a room. */
export class PresenceAttachment extends Attachment implements Member {
  readonly id = randomBytes(9).toString('base64url');
  readonly #attachment: number;
  #channel: Channel | undefined;
  /** The newest state, until the others have been told of it. */
  #waiting: PresenceEntry['state'] | undefined;
  #pause: NodeJS.Timeout | undefined;

  constructor(context: ClientContext, line: Line, name: string, { attachment }: Hello) {
    super(context, line, name);
    this.#attachment = attachment;
  }

  start(token: string): void {
    const parsed = parsePresenceName(this.name, this.context.prefix);
    void this.admit(token, parsed?.room, () => {
      this.send(
        encodeMessage(this.name, { type: 'present', attachment: this.#attachment, ownId: this.id }),
      );
      if (this.isEnded) return;
      this.#channel = this.context.presence.channel(parsed!.channel);
      this.#channel.join(this);
    });
  }

  receive(state: PresenceEntry['state']): void {
    if (!this.#channel) return;
    if (Buffer.byteLength(JSON.stringify(state)) > MAX_PRESENCE) {
      return this.end(new Refused('too-large', `A presence may have ${MAX_PRESENCE} bytes.`));
    }
    this.#waiting = state;
    if (!this.#pause) this.#share();
  }

  onOthers(entries: readonly PresenceEntry[]): void {
    this.send(encodeMessage(this.name, { type: 'others', entries }));
  }

  protected tell({ reason, message }: Refused): void {
    const attachment = this.#attachment;
    this.line.send(encodeMessage(this.name, { type: 'closed', attachment, reason, message }));
  }

  protected leave(): void {
    clearTimeout(this.#pause);
    this.#channel?.leave(this);
    this.#channel = undefined;
  }

  #share(): void {
    const state = this.#waiting;
    this.#waiting = undefined;
    this.#pause = state ? setTimeout(() => this.#share(), MIN_INTERVAL) : undefined;
    if (state) this.#channel!.set({ id: this.id, user: this.#user(), state });
  }

  #user(): unknown {
    try {
      return JSON.parse(JSON.stringify({ user: this.grant.user })).user;
    } catch {
      this.context.log('auth() gave a user that is no JSON, so presence shows none.');
      return undefined;
    }
  }
}
