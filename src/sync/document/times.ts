import { GUESSED } from './item-keys.js';

function parentOf(cell: string): string {
  return cell.slice(0, Math.max(0, cell.lastIndexOf('/')));
}

/** When cells were last written, on this device's clock. A container counts what is written in it. */
export class CellTimes {
  readonly #own = new Map<string, number>();
  readonly #latest = new Map<string, number>();

  constructor(times: Iterable<readonly [cell: string, time: number]> = []) {
    for (const [cell, time] of times) this.note(cell, time);
  }

  note(cell: string, time: number): void {
    this.#own.set(cell, Math.max(time, this.#own.get(cell) ?? time));
    for (; time > (this.#latest.get(cell) ?? -Infinity); cell = parentOf(cell)) {
      this.#latest.set(cell, time);
    }
  }

  /** Whether this very cell was written, or one below it. */
  has(cell: string): boolean {
    return this.#latest.has(cell);
  }

  /** An item whose name is only guessed has the time of its list. */
  at(cell: string): number | undefined {
    return this.#latest.get(cell.split(`/${GUESSED}`)[0]!);
  }

  /** As `at`, where writing a container whole counts as writing all that is in it. */
  within(cell: string): number | undefined {
    let time = this.at(cell) ?? -Infinity;
    while (cell) time = Math.max(time, this.#own.get((cell = parentOf(cell))) ?? time);
    return time > -Infinity ? time : undefined;
  }

  /** The time of the cell, or of the nearest container that has one. A migration renames cells. */
  near(cell: string): number | undefined {
    return this.at(cell) ?? (cell ? this.near(parentOf(cell)) : undefined);
  }
}

/** When a device has edited a value for which it has no document yet. */
export interface EditTimes {
  /** The latest time that an edit can have which is not among `cells`. */
  readonly since: number;
  readonly cells: readonly (readonly [cell: string, time: number])[];
  /** The time of the last write that it covers. */
  readonly until: number;
}
