/**
 * The most pixels that stand for rows. Browsers cut an element off at 17 to 33 million device pixels,
 * and their positions lose whole pixels before that.
 */
const MAX_HEIGHT = 8_000_000;
/** So many rows at each end keep their full height in a scaled list, so that scrolling there is exact. */
const UNSCALED = 1000;
/** The average follows the latest rows, as parts of a list may differ. */
const MAX_SAMPLES = 1000;

/** Turns a number of rows that are not rendered into the pixels that stand for them, and back. */
export class Scale {
  /** The estimated height of a row, until some have been measured. */
  average = 1;
  count = 0;
  #samples = 0;

  get isMeasured(): boolean {
    return this.#samples > 0;
  }

  addSample(height: number): void {
    this.#samples = Math.min(this.#samples + 1, MAX_SAMPLES);
    this.average = Math.max(1, this.average + (height - this.average) / this.#samples);
  }

  /** The next sample replaces the average. */
  forgetSamples(): void {
    this.#samples = 0;
  }

  get #unit(): number {
    return Math.min(this.average, MAX_HEIGHT / this.count);
  }

  /** The pixels for so many rows, counted from either end of the list. */
  spaceFor(rows: number): number {
    const unscaled = Math.min(rows, UNSCALED);
    return unscaled * this.average + (rows - unscaled) * this.#unit;
  }

  /** The opposite of `spaceFor`. It gives fractions of rows. */
  rowsIn(space: number): number {
    const unscaled = Math.min(space, UNSCALED * this.average);
    return unscaled / this.average + (space - unscaled) / this.#unit;
  }

  /** Keeps `space` unless it has strayed far from what `rows` need, as a correction disturbs scrolling. */
  fit(space: number, rows: number, isExact: boolean): number {
    const ideal = this.spaceFor(rows);
    return isExact || Math.abs(space - ideal) > ideal / 4 ? ideal : space;
  }
}
