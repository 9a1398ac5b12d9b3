import type { VirtualRow } from '../../../src/interop.js';
import { native } from '../../template/native.js';
import type { Layout } from './layout.js';
import { elementsOf, topOf } from './row-elements.js';
import type { Scale } from './scale.js';

/**
 * The focused row and its neighbours, while they are far from what is visible. They stand in the flow
 * next to the other rows and are drawn where they belong, so that typing scrolls back to that place.
 */
export class FarRows {
  #rows: readonly VirtualRow[] = [];
  #shift = 0;

  /** The top that a row has in the flow, in the window's coordinates. */
  flowTopOf(row: VirtualRow): number | undefined {
    const top = topOf(row);
    return top !== undefined && this.#rows.includes(row) ? top - this.#shift : top;
  }

  /** `index` is that of the first of `rows`. The list starts at the top of `origin`. */
  place(
    rows: readonly VirtualRow[],
    index: number | undefined,
    { first, end, top, bottom, count, height }: Layout,
    scale: Scale,
    origin: { readonly top: number },
  ): void {
    const flowTop = rows[0] && this.flowTopOf(rows[0]);
    this.release();
    if (flowTop === undefined || index === undefined) return;
    const wanted =
      index < first
        ? (top * scale.spaceFor(index)) / scale.spaceFor(first)
        : height -
          ((height - bottom) * scale.spaceFor(count - index)) / scale.spaceFor(count - end);
    this.#rows = rows;
    this.#shift = origin.top + wanted - flowTop;
    for (const element of rows.flatMap(elementsOf))
      native(element).style.translate = `0 ${this.#shift}px`;
  }

  release(): void {
    for (const element of this.#rows.flatMap(elementsOf)) native(element).style.translate = '';
    this.#rows = [];
  }
}
