import { overscanOf, type Anchor, type Visible } from './layout.js';

/** The indexes from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

/** The rows that the next render shows. */
export interface Plan extends Span {
  /** The focused row and its neighbours, where those are far from the others. */
  readonly kept: Span | undefined;
  /** Where the rows are expected to start and to end. */
  readonly top: number;
  readonly bottom: number;
}

/** Spans start at an even index, so that stripes made with `:nth-of-type` stay on their rows. */
const even = (index: number): number => index - (index % 2);

interface PlannedList {
  readonly count: number;
  /** An index, or -1. */
  readonly focused: number;
  readonly heightAt: (index: number) => number;
  /** How many more rows to render above, in search of the sticky one that shows. */
  readonly extraAbove: number;
  readonly wantsAll: boolean;
}

/** Picks the rows that fill the visible part around `anchor`. */
export function planRows(
  anchor: Anchor,
  visible: Visible,
  { count, focused, heightAt, extraAbove, wantsAll }: PlannedList,
): Plan {
  const overscan = overscanOf(visible);
  // A list that is out of sight keeps one screen of rows at its nearer end.
  const from = Math.min(visible.top, anchor.index < count ? Infinity : anchor.top - visible.height);
  const to = Math.max(visible.top, 0) + visible.height;
  let [first, end, top, bottom] = [anchor.index, anchor.index, anchor.top, anchor.top];
  const reach = (span: Span): void => {
    while (first > span.first) top -= heightAt(--first);
    while (end < span.end) bottom += heightAt(end++);
  };
  while (first > 0 && (top > from - overscan || first % 2)) top -= heightAt(--first);
  while (end < count && (bottom < to + overscan || end === anchor.index)) bottom += heightAt(end++);

  reach(
    wantsAll ? { first: 0, end: count } : { first: even(Math.max(0, first - extraAbove)), end },
  );

  // The Tab key needs the rows on both sides of the focused one.
  const start = even(Math.max(0, focused - 1));
  let kept = focused < 0 ? undefined : { first: start, end: Math.min(start + 4, count) };
  if (kept && kept.end >= first && kept.first <= end) {
    reach(kept);
    kept = undefined;
  }
  return { first, end, kept, top, bottom };
}

/** All indexes of a plan, in order. */
export function indexesOf(plan: Plan): number[] {
  const spans = plan.kept ? [plan, plan.kept].sort((a, b) => a.first - b.first) : [plan];
  const indexes: number[] = [];
  for (const { first, end } of spans) for (let i = first; i < end; i++) indexes.push(i);
  return indexes;
}
