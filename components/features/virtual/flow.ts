import type { VirtualList, VirtualRow } from '../../interop.js';
import { FarRows } from './far-rows.js';
import {
  emptyLayout,
  findAnchor,
  rowsFrom,
  type Anchor,
  type Origin,
  type PlacedRow,
  type Visible,
} from './layout.js';
import { indexesOf, planRows, type Plan } from './plan.js';
import { elementsOf, stickyElementsOf, whileUnstuck } from './row-elements.js';
import { Scale } from './scale.js';
import type { Scroller } from './scroller.js';
import { Spacer } from './spacer.js';

const DEFAULT_ESTIMATE = 40;

/** What a render has to hold still. */
export interface Hold {
  readonly anchor: Anchor;
  readonly visible: Visible;
  /** Whether the spacers are to get their ideal heights, even if that takes a scroll. */
  readonly isExact: boolean;
}

/**
 * The geometry of a virtual list. Its rows stay in the normal flow between two spacers, so only the
 * heights of the others are estimates, and no work or memory grows with the list. Each render has an
 * anchor row, and the upper spacer takes up whatever would have moved that.
 */
export class Flow {
  readonly scale = new Scale();
  readonly scroller: Scroller;
  layout = emptyLayout(0, 0);
  /** The rendered rows, and their indexes. */
  rows: readonly VirtualRow[] = [];
  indexes: number[] = [];
  /**
   * Whether the present scroll has skipped rows, as a smooth one to the top does. The reader then has no
   * place to hold, and a correction would stop the scroll halfway.
   */
  isFlying = false;
  readonly #list: VirtualList;
  readonly #above: Spacer;
  readonly #below: Spacer;
  readonly #far = new FarRows();
  #plan: Plan | undefined;
  /** The distance from the upper spacer to the first row: a gap, and any far rows. */
  #inset = 0;
  #lastVisible: Visible = { top: 0, height: innerHeight };

  constructor(list: VirtualList, scroller: Scroller, onSpacerSeen: () => void) {
    this.#list = list;
    this.scroller = scroller;
    this.#above = new Spacer(onSpacerSeen);
    this.#below = new Spacer(onSpacerSeen);
  }

  /** The higher spacer tells more exactly how the list is drawn. */
  get #higher(): Spacer {
    return this.#above.height > this.#below.height ? this.#above : this.#below;
  }

  get isShown(): boolean {
    return this.#higher.isShown;
  }

  get zoom(): number {
    return this.#higher.zoom;
  }

  get hasFarRows(): boolean {
    return !!this.#plan?.kept;
  }

  #origin(): Origin {
    const { sign } = this.scroller;
    return { top: this.#above.top(sign), zoom: this.zoom, sign };
  }

  /** A hidden list goes by what was last visible. */
  visible(): Visible {
    if (this.isShown) this.#lastVisible = this.scroller.visible(this.#origin());
    return this.#lastVisible;
  }

  /** The height of the whole list at this moment. */
  height(): number {
    const { top, zoom, sign } = this.#origin();
    return (this.#below.top(sign) - top) / zoom + this.#below.height;
  }

  scrollBy(pixels: number): void {
    this.scroller.scrollBy(pixels, this.zoom);
  }

  /** Puts the spacers in place. With `startsAfresh`, the lower one stands for all rows. */
  prepare(count: number, estimate: number | undefined, startsAfresh: boolean): void {
    const { scale } = this;
    scale.count = count;
    if (!scale.isMeasured) scale.average = estimate ?? DEFAULT_ESTIMATE;
    this.#above.attach(this.#list.block.start, 'before');
    this.#below.attach(this.#list.block.end, 'after');
    if (!startsAfresh) return;
    this.layout = emptyLayout(count, scale.spaceFor(count));
    this.#above.setHeight(0);
    this.#below.setHeight(this.layout.height);
  }

  /** What must stay in its place, for the reader to go on seeing `visible`. */
  anchorAt(visible: Visible): Anchor {
    const { indexOf } = this.#list;
    const far = (): Anchor | undefined => this.#far.anchorIn(visible, this.#origin(), indexOf);
    return findAnchor(this.layout, visible, this.scale, indexOf, far);
  }

  /** Chooses the rows to render, and gives the spacers the heights that are expected then. */
  plan({ anchor, visible }: Hold, extraAbove: number): number[] {
    const { layout, scale } = this;
    const list = this.#list;
    const heights = new Map(layout.rows.map(({ row, height }) => [list.indexOf(row), height]));
    const plan = (this.#plan = planRows(anchor, visible, {
      count: scale.count,
      focused: list.focusedIndex(),
      heightAt: (index) => Math.max(1, heights.get(index) ?? scale.average),
      extraAbove,
      wantsAll: !!list.wantsAll?.(),
    }));
    // Where these estimates prove right, the page is laid out only once.
    this.#above.setHeight(plan.first && plan.top - this.#inset);
    this.#below.setHeight(plan.end < scale.count ? layout.height - plan.bottom : 0);
    return (this.indexes = indexesOf(plan));
  }

  /** Measures the rows, and sets the spacers so that the anchor is in its place. */
  settle({ anchor, visible, isExact }: Hold): void {
    const scale = this.scale;
    const [above, below] = [this.#above, this.#below];
    const { first, end, kept } = this.#plan!;
    const isFirstMeasure = !scale.isMeasured;
    const isJump = !rowsFrom(this.layout, visible).length;
    const { rows, top, bottom, height } = whileUnstuck(this.rows.flatMap(stickyElementsOf), () =>
      this.#readRows(),
    );
    this.#sample(rows);

    const keptCount = kept ? kept.end - kept.first : 0;
    const keptAbove = kept && kept.first < first ? keptCount : 0;
    const drift = (rows[anchor.index - first]?.top ?? bottom) - anchor.top;
    const wanted = above.height - drift;
    const fitted = scale.fit(wanted, first - keptAbove, isFirstMeasure || !!anchor.hasShifted);
    const isLoose = this.isFlying && !isExact && !anchor.hasShifted;
    // Some browsers scroll only by whole pixels, so the spacer keeps the fraction.
    const upper = fitted && (isLoose ? Math.max(0, wanted) : wanted + Math.round(fitted - wanted));
    const lower = scale.fit(
      below.height + this.layout.height - height + drift,
      scale.count - end - (keptCount - keptAbove),
      isFirstMeasure || isExact,
    );
    const shift = upper - above.height;
    this.#inset = top - above.height;
    this.layout = {
      rows: rows.map((row) => ({ ...row, top: row.top + shift })),
      first,
      end,
      top: top + shift,
      bottom: bottom + shift,
      count: scale.count,
      height: height + shift + lower - below.height,
    };
    above.setHeight(upper);
    below.setHeight(lower);
    this.#snapLikeRows();
    this.#far.place(this.#farRows(), kept?.first, this.layout, scale, () => this.#origin());

    const off = Math.round(visible.top + upper - wanted - this.visible().top);
    if (visible.top >= 1 && off && !isLoose) this.scrollBy(off);
    if (isJump && visible.top >= 1) this.#snapToNearest(visible.top + upper - wanted);
  }

  #farRows(): VirtualRow[] {
    const { first, end } = this.#plan!;
    return this.rows.filter((_, i) => this.indexes[i]! < first || this.indexes[i]! >= end);
  }

  /** Where the rows around the visible part are now, and how high the whole list is. */
  #readRows(): { rows: PlacedRow[]; top: number; bottom: number; height: number } {
    const { first, end } = this.#plan!;
    const origin = this.#origin();
    const last = (this.#below.top(origin.sign) - origin.top) / origin.zoom;
    const start = this.indexes.indexOf(first);
    const following = this.rows[start + end - first];
    const bottom = (following && this.#far.flowTopOf(following, origin)) ?? last;
    const rows: PlacedRow[] = [];
    let top = bottom;
    for (let index = end - 1; index >= first; index--) {
      const row = this.rows[start + index - first]!;
      const next = top;
      top = this.#far.flowTopOf(row, origin) ?? next;
      rows.push({ row, index, top, height: next - top });
    }
    return { rows: rows.reverse(), top, bottom, height: last + this.#below.height };
  }

  /** The rows at both ends may lack a gap or a border, so they count only where there is no other. */
  #sample(rows: PlacedRow[]): void {
    const { first, end, rows: old } = this.layout;
    const resized = rows.filter(
      ({ row, height }, i) => row === old[i]?.row && Math.abs(height - old[i].height) > 1,
    );
    // What has resized most of these rows, such as a new width, will have resized the others too.
    const isOutdated = resized.length > rows.length / 2;
    if (isOutdated) this.scale.forgetSamples();
    for (const { index, height } of rows.length > 2 ? rows.slice(1, -1) : rows) {
      if (isOutdated || index <= first || index >= end - 1) this.scale.addSample(height);
    }
  }

  /** After a jump onto a spacer, browsers differ in which row they snap to. A plain list takes the nearest. */
  #snapToNearest(top: number): void {
    const box = this.scroller.element ?? document.documentElement;
    const snaps = this.#snapAlign().startsWith('start');
    if (!snaps || !getComputedStyle(box).scrollSnapType.includes('mandatory')) return;
    const row = this.layout.rows.find((one) => one.top + one.height / 2 > top);
    if (row) this.scrollBy(row.top - this.visible().top);
  }

  #snapAlign(): string {
    const [element] = this.rows[0] ? elementsOf(this.rows[0]) : [];
    return element ? getComputedStyle(element).scrollSnapAlign : 'none';
  }

  #snapLikeRows(): void {
    const align = this.#snapAlign();
    for (const spacer of [this.#above, this.#below]) spacer.setSnapping(align);
  }

  dispose(): void {
    this.#far.release();
    this.#above.remove();
    this.#below.remove();
  }
}
