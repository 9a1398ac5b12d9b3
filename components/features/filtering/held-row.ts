import { editedRow, focusedRow, rowAround } from '../repeat/editing.js';
import type { RowHolder } from '../repeat/filtering-slot.js';
import type { Row, RowOwner } from '../repeat/row.js';

/** Calls `onEnd` when the focus has left `row`. Gives the function that stops waiting for that. */
function awaitEndOfEdit(row: Row, onEnd: () => void): () => void {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  const root = row.block.end.getRootNode();
  let isPressed = false;
  const check = (): void => {
    if (!isPressed && focusedRow(row.block) !== row) onEnd();
  };
  // A row that went at the press of a button would shift what is being clicked.
  addEventListener('pointerdown', () => (isPressed = true), options);
  for (const type of ['pointerup', 'pointercancel', 'keyup']) {
    const release = (): void => {
      isPressed = false;
      // This also notices a field that a key has hidden or removed, which may fire no `focusout`.
      setTimeout(check);
    };
    addEventListener(type, release, options);
  }
  root.addEventListener(
    'focusout',
    (event) => rowAround((event as FocusEvent).relatedTarget as Node, row.block) === row || check(),
    options,
  );
  return () => listening.abort();
}

export class HeldRow implements RowHolder {
  row: Row | undefined;
  readonly #owner: RowOwner;
  readonly #onEnd: () => void;
  #stopWaiting: (() => void) | undefined;
  #hasEnded = false;

  constructor(owner: RowOwner, onEnd: () => void) {
    this.#owner = owner;
    this.#onEnd = onEnd;
  }

  addTo(rows: Row[], old: Row[]): Row[] {
    const isHolding = this.row && !this.#hasEnded;
    const row = isHolding ? this.row : old.length ? editedRow(this.#owner) : undefined;
    const index = row && row.at >= 0 && !rows.includes(row) ? old.indexOf(row) : -1;
    if (!isHolding || index < 0) this.release();
    if (!row || index < 0) return rows;
    this.row = row;
    this.#stopWaiting ??= awaitEndOfEdit(row, () => {
      this.#hasEnded = true;
      this.#onEnd();
    });
    // The rows of a virtual list start at any index, which changes as the user scrolls.
    const { virtualIndex } = row;
    const place =
      virtualIndex === undefined
        ? index
        : rows.filter((other) => other.virtualIndex! < virtualIndex).length;
    return rows.toSpliced(place, 0, row);
  }

  release(): void {
    this.#stopWaiting?.();
    this.row = this.#stopWaiting = undefined;
    this.#hasEnded = false;
  }
}
