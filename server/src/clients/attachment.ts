import { Refused } from '../errors.js';
import type { KeyDocument } from '../log/key-document.js';
import type { KeyState } from '../log/key-state.js';
import type { Keys } from '../log/keys.js';
import type { OpenKey } from '../log/open-key.js';
import type { Follower, Turn } from '../log/turn.js';
import { parseDocumentName, type Prefix } from '../names.js';
import type { Writing } from '../rules.js';
import type { AccessControl, Grant } from './access.js';
import type { Line, LineLimits } from './line.js';
import type { WriteContext } from './writes.js';

/** What clients need of the server. */
export interface ClientContext extends WriteContext {
  readonly limits: WriteContext['limits'] & LineLimits & { readonly maxKeys: number };
  readonly keys: Keys;
  readonly access: AccessControl;
  readonly prefix: Prefix;
  log(message: string): void;
}

/** One key on one socket, from its token to its end. A subclass speaks one of the two protocols. */
export abstract class Attachment implements Follower {
  /** The token is accepted. */
  isAdmitted = false;
  isEnded = false;
  protected readonly context: ClientContext;
  protected readonly line: Line;
  /** The name of the document on the wire. */
  protected readonly name: string;
  /** The version in that name. */
  protected version = 0;
  /** It is set by the first task, and the attachment ends when the room has another. */
  protected document: KeyDocument | undefined;
  /** It has been sent the document, so that edits can follow without a gap. */
  protected isFollowing = false;
  protected key!: OpenKey;
  #grant!: Grant;
  #stopWatching: (() => void) | undefined;

  constructor(context: ClientContext, line: Line, name: string) {
    this.context = context;
    this.line = line;
    this.name = name;
  }

  /** The document that a new attachment of this name would get, if any. */
  protected abstract documentIn(state: KeyState): KeyDocument | undefined;

  /** Tells the client why the attachment has ended. */
  protected abstract tell(error: Refused): void;

  protected abstract relay(data: Uint8Array): void;

  protected get isReadOnly(): boolean {
    return this.#grant.access === 'read';
  }

  protected get writing(): Writing {
    return { name: this.key.name, version: this.version, user: this.#grant.user };
  }

  /** Checks the name and the token, and then calls `begin`. */
  protected async admit(token: string, begin: () => void): Promise<void> {
    const { access, keys, prefix, metrics } = this.context;
    const parsed = parseDocumentName(this.name, prefix);
    if (!parsed) return this.end(new Refused('bad-room', "The server refuses the room's name."));
    const { room } = parsed.key;
    const grant = await access.ask(token, room);
    if (this.isEnded) return;
    if (!grant) {
      metrics.denied();
      return this.end(new Refused('denied', 'The server has refused the token.'));
    }
    this.#grant = grant;
    this.#stopWatching = access.watch(token, room, grant, (later) => {
      if (later) this.#grant = later;
      else this.end(new Refused('denied', 'The token no longer gives the same access.'));
    });
    this.version = parsed.version;
    this.key = keys.open(parsed.key);
    this.key.follow(this);
    this.isAdmitted = true;
    begin();
  }

  /** Queues work for the key's next turn. `bytes` is what that work holds in memory until then. */
  protected request(
    { writes, bytes = 0 }: { writes: boolean; bytes?: number },
    work: (turn: Turn) => void | Promise<void>,
    fail = (error: Refused): void => this.end(error),
  ): void {
    let held = bytes;
    const release = (): void => {
      this.line.hold(-held);
      held = 0;
    };
    this.line.hold(held);
    this.key.run({
      writes,
      run: (turn) => {
        release();
        if (this.isEnded) return;
        if (this.#hasMoved(turn.state)) return turn.later(() => this.#endAsMoved());
        return work(turn);
      },
      fail: (error) => {
        release();
        if (!this.isEnded) fail(error);
      },
    });
  }

  protected send(frame: Uint8Array): void {
    if (!this.isEnded) this.line.send(frame);
  }

  /** With `error`, the client is told. */
  end(error?: Refused): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.#stopWatching?.();
    if (this.isAdmitted) this.key.unfollow(this);
    if (error) this.tell(error);
    this.document = undefined;
  }

  onEdit(document: KeyDocument, data: Uint8Array): void {
    if (this.isFollowing && document === this.document) this.relay(data);
  }

  onTurn(state: KeyState): void {
    if (this.#hasMoved(state)) this.#endAsMoved();
  }

  onDrop(error: Refused): void {
    this.end(error);
  }

  #hasMoved(state: KeyState): boolean {
    return !!this.document && this.documentIn(state) !== this.document;
  }

  #endAsMoved(): void {
    this.end(new Refused('moved', 'The room has another document by now.'));
  }
}
