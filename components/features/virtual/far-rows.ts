import type { VirtualRow } from '../../interop.js';
import { native } from '../../template/native.js';
import type { Anchor, Layout, Origin, Visible } from './layout.js';
import { elementsOf, topOf } from './row-elements.js';
import type { Scale } from './scale.js';

/**
 * The focused row and its neighbours, while they are far from what is visible. They stand in the flow
 * next to the other rows and are drawn where they belong, so that typing scrolls back to that place.
 */
export class FarRows {
  #rows: readonly VirtualRow[] = [];
  #shift = 0;

  /** The top that a row has in the flow, in the list's pixels. */
  flowTopOf(row: VirtualRow, origin: Origin): number | undefined {
    const top = topOf(row, origin.sign);
    if (top === undefined) return undefined;
    return (top - origin.top) / origin.zoom - (this.#rows.includes(row) ? this.#shift : 0);
  }

  /** `index` is that of the first of `rows`. */
  place(
    rows: readonly VirtualRow[],
    index: number | undefined,
    { first, end, top, bottom, count, height }: Layout,
    scale: Scale,
    getOrigin: () => Origin,
  ): void {
    const flowTop = rows[0] && this.flowTopOf(rows[0], getOrigin());
    this.release();
    if (flowTop === undefined || index === undefined) return;
    // Near the other rows, a pixel of scrolling is a pixel of rows, even in a scaled list.
    const near = (between: number): number => Math.min(between * scale.average, bottom - top);
    let wanted: number;
    if (index < first) {
      const share = scale.spaceFor(index) / scale.spaceFor(first);
      wanted = Math.max(0, Math.min(top * share, top - near(first - index)));
    } else {
      const share = scale.spaceFor(count - index) / scale.spaceFor(count - end);
      const least = Math.min(bottom + near(index - end), height - near(count - index));
      wanted = Math.max(height - (height - bottom) * share, least);
    }
    const { sign } = getOrigin();
    this.#rows = rows;
    this.#shift = wanted - flowTop;
    for (const element of rows.flatMap(elementsOf))
      native(element).style.translate = `0 ${this.#shift * sign}px`;
  }

  /** One of them as an anchor, if the browser has scrolled to where it is drawn. */
  anchorIn(
    visible: Visible,
    origin: Origin,
    indexOf: (row: VirtualRow) => number,
  ): Anchor | undefined {
    for (const row of this.#rows) {
      const index = indexOf(row);
      const top = (this.flowTopOf(row, origin) ?? NaN) + this.#shift;
      if (index >= 0 && Math.abs(top - visible.top) < visible.height) return { index, top };
    }
    return undefined;
  }

  release(): void {
    for (const element of this.#rows.flatMap(elementsOf)) native(element).style.translate = '';
    this.#rows = [];
  }
}
