import { GUESSED } from './item-keys.js';

function parentOf(cell: string): string {
  return cell.slice(0, Math.max(0, cell.lastIndexOf('/')));
}

/** When cells were last written, on this device's clock. A container counts what is written in it. */
export class CellTimes {
  readonly #times = new Map<string, number>();

  note(cell: string, time: number): void {
    if (time <= (this.#times.get(cell) ?? -Infinity)) return;
    this.#times.set(cell, time);
    if (cell) this.note(parentOf(cell), time);
  }

  /** An item whose name is only guessed has the time of its list. */
  at(cell: string): number | undefined {
    return this.#times.get(cell.split(`/${GUESSED}`)[0]!);
  }

  /** The time of the cell, or of the nearest container that has one. A migration renames cells. */
  near(cell: string): number | undefined {
    return this.at(cell) ?? (cell ? this.near(parentOf(cell)) : undefined);
  }
}
