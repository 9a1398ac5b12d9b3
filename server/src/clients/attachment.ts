import { Refused } from '../errors.js';
import type { Keys } from '../log/keys.js';
import type { Prefix } from '../names.js';
import type { Presence } from '../presence.js';
import type { AccessControl, Grant } from './access.js';
import type { Line, LineLimits } from './line.js';
import type { WriteContext } from './writes.js';

/** What clients need of the server. */
export interface ClientContext extends WriteContext {
  readonly limits: WriteContext['limits'] & LineLimits & { readonly maxKeys: number };
  readonly keys: Keys;
  readonly presence: Presence;
  readonly access: AccessControl;
  readonly prefix: Prefix;
  log(message: string): void;
}

/** One name on one socket, from its token to its end. */
export abstract class Attachment {
  /** The token is accepted. */
  isAdmitted = false;
  isEnded = false;
  protected readonly context: ClientContext;
  protected readonly line: Line;
  /** The name on the wire. */
  protected readonly name: string;
  protected grant!: Grant;
  #stopWatching: (() => void) | undefined;

  constructor(context: ClientContext, line: Line, name: string) {
    this.context = context;
    this.line = line;
    this.name = name;
  }

  /** Tells the client why the attachment has ended. */
  protected abstract tell(error: Refused): void;

  /** Lets go of what it has taken since it was admitted. */
  protected abstract leave(): void;

  /** Checks the token, and then calls `begin`. `room` is missing where the name is refused. */
  protected async admit(token: string, room: string | undefined, begin: () => void): Promise<void> {
    const { access, metrics } = this.context;
    if (room === undefined) {
      return this.end(new Refused('bad-room', "The server refuses the room's name."));
    }
    const grant = await access.ask(token, room);
    if (this.isEnded) return;
    if (!grant) {
      metrics.denied();
      return this.end(new Refused('denied', 'The server has refused the token.'));
    }
    this.grant = grant;
    this.#stopWatching = access.watch(token, room, grant, (later) => {
      if (later) this.grant = later;
      else this.end(new Refused('denied', 'The token no longer gives the same access.'));
    });
    this.isAdmitted = true;
    begin();
  }

  protected send(frame: Uint8Array): void {
    if (!this.isEnded) this.line.send(frame);
  }

  /** With `error`, the client is told. */
  end(error?: Refused): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.#stopWatching?.();
    if (this.isAdmitted) this.leave();
    if (error) this.tell(error);
  }
}
