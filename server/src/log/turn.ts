import type { Refused } from '../errors.js';
import type { KeyName } from '../names.js';
import type { Logs } from '../storage/storage.js';
import type { Edit } from './entries.js';
import type { KeyDocument } from './key-document.js';
import type { KeyState } from './key-state.js';

/** Work on one key. Whatever it tells anyone goes through `Turn.later`. */
export interface Task {
  /** Only a task that says so holds the lock, and may change the key. */
  readonly writes: boolean;
  /** A `Refused` fails only this task. Any other error fails the turn, and drops the key's state. */
  run(turn: Turn): void | Promise<void>;
  fail(error: Refused): void;
}

/** Keeps a key in memory, and hears of what has been stored. */
export interface Follower {
  /** Only a device of the first release has it. */
  readonly isOlder?: boolean;
  onEdit(document: KeyDocument, data: Uint8Array): void;
  /** A turn has ended. The key may have another document by now. */
  onTurn(state: KeyState): void;
  /** The key's state was dropped. The follower has been removed. */
  onDrop(error: Refused): void;
}

/** A task has failed in the middle of a change, through no fault of the storage. */
export class Spoiled extends Error {}

/** The tasks that are stored with one flush, and all that must wait for that flush. */
export class Turn {
  readonly name: KeyName;
  readonly logs: Logs;
  readonly followers: ReadonlySet<Follower>;
  state: KeyState;
  readonly edits: Edit[] = [];
  /** The log is to be replaced by one entry. */
  isRewritten = false;
  hasNewOlderDevice = false;
  /** These run after the log is written, while the lock is still held. */
  readonly cleanUps: (() => Promise<void>)[] = [];
  readonly outputs: (() => void)[] = [];

  constructor(name: KeyName, logs: Logs, followers: ReadonlySet<Follower>, state: KeyState) {
    this.name = name;
    this.logs = logs;
    this.followers = followers;
    this.state = state;
  }

  /** Runs `output` once all that the key holds by now is stored. Outputs keep their order. */
  later(output: () => void): void {
    this.outputs.push(output);
  }

  /** Stores an edit that `document` has taken, and then relays it. */
  record(document: KeyDocument, edit: Edit, except?: Follower): void {
    this.edits.push(edit);
    this.relay(document, edit, except);
  }

  relay(document: KeyDocument, { data }: Edit, except?: Follower): void {
    this.later(() => {
      for (const follower of this.followers) {
        if (follower !== except) follower.onEdit(document, data);
      }
    });
  }

  replaceState(state: KeyState): void {
    this.state = state;
    this.isRewritten = true;
  }
}
