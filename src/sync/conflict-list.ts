import { StateError } from '../errors.js';
import { equal } from '../tree/equal.js';
import { freeze, isPlainObject } from '../tree/nodes.js';
import { STOPPED, type StoredConflict, type SyncConflict } from './status.js';

/** The conflicts of one key as a tab shows them. Each keeps its identity while it is there. */
export class ConflictList {
  shown = STOPPED.conflicts;
  #byId = new Map<string, SyncConflict>();
  /** A report that was sent before a dismissal must not bring the conflict back. */
  readonly #dismissed = new Set<string>();

  set(stored: readonly StoredConflict[]): void {
    const known = this.#byId;
    this.#byId = new Map(
      stored.map(({ id, ...conflict }) => [id, known.get(id) ?? freeze(conflict)]),
    );
    this.#show();
  }

  /** The id of `conflict`, which may be a copy, or else all ids. */
  idsOf(conflict: SyncConflict | undefined): Set<string> {
    const open = [...this.#byId].filter(([id]) => !this.#dismissed.has(id));
    if (conflict === undefined) return new Set(open.map(([id]) => id));
    if (!isPlainObject(conflict) || typeof conflict.path !== 'string') {
      throw new StateError('value', 'dismiss() takes one of status().conflicts, or nothing.');
    }
    const found =
      open.find(([, other]) => other === conflict) ??
      open.find(([, other]) => equal(other, conflict));
    return new Set(found && [found[0]]);
  }

  hide(ids: ReadonlySet<string>, isHidden: boolean): void {
    for (const id of ids) this.#dismissed[isHidden ? 'add' : 'delete'](id);
    this.#show();
  }

  #show(): void {
    const shown = [...this.#byId].flatMap(([id, conflict]) =>
      this.#dismissed.has(id) ? [] : conflict,
    );
    const isSame = shown.length === this.shown.length && shown.every((c, i) => c === this.shown[i]);
    if (!isSame) this.shown = Object.freeze(shown);
  }
}
