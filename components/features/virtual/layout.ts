import type { Reveal, VirtualRow } from '../../interop.js';
import type { Scale } from './scale.js';

// All positions here are in pixels from the top of the list.

/** Where the list starts in the window's coordinates, and how many of those a pixel of it takes. */
export interface Origin {
  /** -1 where the rows run upwards. The window's coordinates are then negated, and all else holds. */
  readonly sign: number;
  readonly top: number;
  readonly zoom: number;
}

/** The part of the list that its scroller shows. `top` is negative while the list starts below that. */
export interface Visible {
  readonly top: number;
  readonly height: number;
}

/** A row, as it was last measured. Its height reaches to the next row, so it includes any gap. */
export interface PlacedRow {
  readonly row: VirtualRow;
  readonly index: number;
  readonly top: number;
  readonly height: number;
}

/** The rows around the visible part, as they were last measured. */
export interface Layout {
  readonly rows: readonly PlacedRow[];
  /** The index of the first of them, and the one after the last. */
  readonly first: number;
  readonly end: number;
  readonly top: number;
  readonly bottom: number;
  /** The number of rows, and the height, of the whole list. */
  readonly count: number;
  readonly height: number;
}

/** The row around which the others are laid out, and where it must stand. */
export interface Anchor {
  /** The number of rows stands for the end of the list. */
  readonly index: number;
  readonly top: number;
  /** Whether rows have come or gone above it. */
  readonly hasShifted?: boolean;
}

/** Up to this many screens away from the rendered rows, a pixel of scrolling is a pixel of rows. */
const NEAR = 3;

/** A layout with no rows, in which any position is reached by a jump. */
export function emptyLayout(count: number, height: number): Layout {
  return { rows: [], first: 0, end: 0, top: 0, bottom: 0, count, height };
}

/** How far beyond each edge of the visible part rows are rendered. */
export function overscanOf({ height }: Visible): number {
  return Math.max(height / 2, 200);
}

/** Whether the rendered rows reach well past both edges of what is visible. */
export function covers(layout: Layout, visible: Visible): boolean {
  const margin = overscanOf(visible) / 2;
  return (
    (layout.first === 0 || layout.top <= Math.min(visible.top, layout.height) - margin) &&
    (layout.end === layout.count || layout.bottom >= visible.top + visible.height + margin)
  );
}

/** The rendered rows from the first visible one on, if any of them is visible. */
export function rowsFrom({ rows, top }: Layout, visible: Visible): PlacedRow[] {
  const isAbove = visible.top + visible.height <= top;
  return isAbove ? [] : rows.filter((row) => row.top + row.height > visible.top + 1);
}

/**
 * Follows the rows that the reader sees through a change of the list. A row counts if its neighbour
 * has moved as far as it has, so neither one row that is moved away nor a new order drags the reader.
 */
function follow(rows: PlacedRow[], indexOf: (row: VirtualRow) => number): Anchor {
  const stayed = rows
    .map((row) => ({ ...row, now: indexOf(row.row) }))
    .filter(({ now }) => now >= 0);
  const shifts = stayed.map(({ now, index }) => now - index);
  const isInOrder = stayed.every(({ now }, i) => !i || now > stayed[i - 1]!.now);
  const chosen =
    stayed.find((_, i) => shifts[i] === shifts[i + 1]) ?? (isInOrder ? stayed[0] : undefined);
  if (!chosen) return rows[0]!;
  return { index: chosen.now, top: chosen.top, hasShifted: chosen.now !== chosen.index };
}

/** The row, with a fraction, that a position outside the rendered rows stands for. */
function rowAt(y: number, layout: Layout, visible: Visible, scale: Scale): number {
  const { first, end, top, bottom, count, height } = layout;
  const near = layout.rows.length ? NEAR * visible.height : 0;
  if (y < top) {
    const row = first - (top - y) / scale.average;
    return top - y < near && row > 0 ? row : scale.rowsIn((y / top) * scale.spaceFor(first));
  }
  if (y - bottom < near) return end + (y - bottom) / scale.average;
  return count - scale.rowsIn(((height - y) / (height - bottom)) * scale.spaceFor(count - end));
}

/** Where a row is put for `scrollIntoView()`. For `nearest`, it stays on its side of what is visible. */
export function anchorFor(
  { index, options }: Reveal,
  { rows, first }: Layout,
  { top, height }: Visible,
): Anchor {
  const near = rows[index - first]?.top ?? (index < first ? top : top + height);
  return { index, top: Math.max(options?.block === 'nearest' ? near : top, 0), hasShifted: true };
}

/** What must stand where, for the reader to see what they have scrolled to. That may be `far` rows. */
export function findAnchor(
  layout: Layout,
  visible: Visible,
  scale: Scale,
  indexOf: (row: VirtualRow) => number,
  far: () => Anchor | undefined,
): Anchor {
  const { top } = visible;
  if (top < 1) return { index: 0, top: 0 };
  const seen = rowsFrom(layout, visible);
  const isAtEnd = top + visible.height >= layout.height - 1;
  if (isAtEnd && (layout.end < layout.count || !seen.length)) {
    return { index: scale.count, top: layout.height };
  }
  if (seen.length) return follow(seen, indexOf);
  const row = rowAt(top, layout, visible, scale);
  const index = Math.max(0, Math.floor(row));
  return far() ?? { index, top: top - (row - index) * scale.average };
}
