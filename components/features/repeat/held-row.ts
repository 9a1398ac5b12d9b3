import { awaitEndOfEdit, editedRow } from './editing.js';
import type { Row, RowOwner } from './row.js';

/** Keeps a row that is being edited, though the view would drop it, until the edit ends. */
export class HeldRow {
  row: Row | undefined;
  readonly #owner: RowOwner;
  readonly #onEnd: () => void;
  #stopWaiting: (() => void) | undefined;
  #hasEnded = false;

  constructor(owner: RowOwner, onEnd: () => void) {
    this.#owner = owner;
    this.#onEnd = onEnd;
  }

  /** Gives `rows`, with such a row of `old` put back in its place, as long as its item exists. */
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
