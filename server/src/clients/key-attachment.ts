import { Refused } from '../errors.js';
import type { KeyDocument } from '../log/key-document.js';
import type { KeyState } from '../log/key-state.js';
import type { OpenKey } from '../log/open-key.js';
import type { Follower, Task, Turn } from '../log/turn.js';
import { parseDocumentName } from '../names.js';
import type { Writing } from '../rules.js';
import { Attachment } from './attachment.js';
import { pauseOf } from './seed-pause.js';

/** An attachment of a key. A subclass speaks one of the two protocols. */
export abstract class KeyAttachment extends Attachment implements Follower {
  /** The version in its name. */
  protected version = 0;
  /** It is set by the first task, and the attachment ends when the room has another. */
  protected document: KeyDocument | undefined;
  /** It has been sent the document, so that edits can follow without a gap. */
  protected isFollowing = false;
  protected key!: OpenKey;
  #waiting: Promise<void> | undefined;

  /** The document that a new attachment of this name would get, if any. */
  protected abstract documentIn(state: KeyState): KeyDocument | undefined;

  protected abstract relay(data: Uint8Array): void;

  protected get isReadOnly(): boolean {
    return this.grant.access === 'read';
  }

  protected get writing(): Writing {
    return { name: this.key.name, version: this.version, user: this.grant.user };
  }

  /** Checks the name and the token, and then calls `begin`. */
  protected open(token: string, begin: () => void): void {
    const parsed = parseDocumentName(this.name, this.context.prefix);
    void this.admit(token, parsed?.key.room, () => {
      this.version = parsed!.version;
      this.key = this.context.keys.open(parsed!.key);
      this.key.follow(this);
      begin();
    });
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
    const task: Task = {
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
    };
    const isOld = this.document?.version === this.version;
    const pause = writes && isOld ? pauseOf(this.document!) : undefined;
    if (!pause && !this.#waiting) return this.key.run(task);
    // Whatever follows a request that waits must wait too, as answers keep their order.
    const waiting = Promise.all([pause, this.#waiting]).then(() => {
      if (this.#waiting === waiting) this.#waiting = undefined;
      if (this.isEnded) release();
      else this.key.run(task);
    });
    this.#waiting = waiting;
  }

  protected leave(): void {
    this.key.unfollow(this);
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
