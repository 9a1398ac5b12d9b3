import type { Reveal, VirtualList, VirtualRow, VirtualViewport } from '../../interop.js';
import { native } from '../../template/native.js';
import { scrollToRow } from '../repeat/scroll-to-row.js';
import { FarRows } from './far-rows.js';
import {
  anchorFor,
  covers,
  emptyLayout,
  findAnchor,
  rowsFrom,
  type Anchor,
  type Origin,
  type PlacedRow,
  type Visible,
} from './layout.js';
import { indexesOf, planRows, type Plan } from './plan.js';
import { announce, elementsOf, flushUpdates } from './row-elements.js';
import { RowSizes } from './row-sizes.js';
import { Scale } from './scale.js';
import { Scroller } from './scroller.js';
import { Spacer } from './spacer.js';

const DEFAULT_ESTIMATE = 40;
/** Rows that are far lower than expected call for another render. So many may follow each other. */
const MAX_PASSES = 20;

/** What a render has to hold still. */
interface Hold {
  readonly anchor: Anchor;
  readonly visible: Visible;
  /** Whether the spacers are to get their ideal heights, even if that takes a scroll. */
  readonly isExact: boolean;
}

/**
 * Keeps the rows near the visible part of a list rendered, between two spacers. The rows stay in the
 * normal flow, so only the heights of the others are estimates, and no work or memory grows with the
 * list. Each render has an anchor row, and the upper spacer takes up whatever would have moved that.
 */
class Viewport implements VirtualViewport {
  readonly #list: VirtualList;
  readonly #scale = new Scale();
  readonly #above = new Spacer(() => this.#lookAgain());
  readonly #below = new Spacer(() => this.#lookAgain());
  readonly #far = new FarRows();
  readonly #scroller: Scroller;
  readonly #sizes: RowSizes;
  readonly #listening = new AbortController();
  #layout = emptyLayout(0, 0);
  #plan: Plan | undefined;
  #indexes: number[] = [];
  #rows: readonly VirtualRow[] = [];
  /** What `pick` leaves for `measure`. */
  #hold: Hold | undefined;
  #reveal: Reveal | undefined;
  /** A row that was scrolled to is aligned again after each further pass, whose rounding moves it. */
  #revealed: Reveal | undefined;
  /** The last reveal, if the list was scaled down then. Firefox measures such a list only roughly. */
  #roughReveal: Reveal | undefined;
  /** The distance from the upper spacer to the first row: a gap, and any far rows. */
  #inset = 0;
  /** Whether it has been hidden since it was last measured. It then goes by what was last visible. */
  #wasHidden = false;
  #lastVisible: Visible = { top: 0, height: innerHeight };
  /**
   * Whether the present scroll has skipped rows, as a smooth one to the top does. The reader then has no
   * place to hold, and a correction would stop the scroll halfway.
   */
  #isFlying = false;
  #passes = 0;
  #frame = 0;

  constructor(list: VirtualList) {
    this.#list = list;
    this.#scroller = new Scroller(
      () => list.block.end.parentElement,
      () => this.#fill(),
    );
    const parent = list.block.end.parentNode!;
    this.#sizes = new RowSizes(parent, () => this.#onResize(), list.wake);
    const options = { signal: this.#listening.signal };
    for (const type of ['focusin', 'focusout'])
      native(parent).addEventListener(type, () => this.#onFocus(), options);
    // No observer hears of a dialog that grows from `scale(0)`.
    for (const type of ['animationend', 'transitionend'])
      addEventListener(type, () => this.#onAnimationEnd(), options);
  }

  /** The higher spacer tells more exactly how the list is drawn. */
  get #higher(): Spacer {
    return this.#above.height > this.#below.height ? this.#above : this.#below;
  }

  #origin(): Origin {
    return { top: this.#above.top, zoom: this.#higher.zoom };
  }

  #visible(): Visible {
    if (!this.#higher.isShown) return this.#lastVisible;
    return (this.#lastVisible = this.#scroller.visible(this.#origin()));
  }

  pick(count: number, estimate: number | undefined, reveal: Reveal | undefined): number[] {
    const list = this.#list;
    const scale = this.#scale;
    // A second pick in one render starts from the same place, as its rows have not been measured.
    const earlier = this.#hold;
    const isResized = count !== this.#layout.count;
    scale.count = count;
    if (!scale.isMeasured) scale.average = estimate ?? DEFAULT_ESTIMATE;
    this.#above.attach(list.block.start, 'before');
    this.#below.attach(list.block.end, 'after');
    if (!this.#layout.rows.length && !earlier) {
      this.#layout = emptyLayout(count, scale.spaceFor(count));
      this.#above.setHeight(0);
      this.#below.setHeight(this.#layout.height);
    }
    const layout = this.#layout;
    if (!layout.rows.length || this.#wasHidden) this.#scroller.find();

    const visible = earlier?.visible ?? this.#visible();
    this.#isFlying ||= this.#scroller.isMoving && !rowsFrom(layout, visible).length;
    this.#reveal = reveal ??= this.#reveal;
    let anchor = reveal
      ? anchorFor(reveal, layout, visible)
      : findAnchor(layout, visible, scale, list.indexOf, () =>
          this.#far.anchorIn(visible, this.#origin(), list.indexOf),
        );
    if (anchor.index > count) anchor = { ...anchor, index: count, hasShifted: true };
    this.#hold = { anchor, visible, isExact: isResized };

    const heights = new Map(layout.rows.map(({ row, height }) => [list.indexOf(row), height]));
    const plan = (this.#plan = planRows(anchor, visible, {
      count,
      focused: list.focusedIndex(),
      heightAt: (index) => Math.max(1, heights.get(index) ?? scale.average),
    }));
    // Where these estimates prove right, the page is laid out only once.
    this.#above.setHeight(plan.first && plan.top - this.#inset);
    this.#below.setHeight(plan.end < count ? layout.height - plan.bottom : 0);
    return (this.#indexes = indexesOf(plan));
  }

  measure(rows: readonly VirtualRow[]): void {
    const hold = this.#hold!;
    const reveal = this.#reveal ?? this.#revealed;
    const { average, count, isMeasured } = this.#scale;
    this.#hold = this.#reveal = this.#revealed = undefined;
    flushUpdates(rows.filter((row) => !this.#rows.includes(row)).flatMap(elementsOf));
    this.#rows = rows;
    announce(this.#list.block.start, rows, this.#indexes, count);
    this.#wasHidden = !this.#higher.isShown;
    if (!this.#wasHidden) this.#settle(hold);
    if (hold.isExact) this.#scroller.find();
    this.#sizes.observe(rows, this.#scroller.element);
    if (this.#wasHidden) return void (this.#reveal = reveal);
    if (reveal) {
      const row = rows[this.#indexes.indexOf(reveal.index)];
      scrollToRow(row, { ...reveal.options, behavior: 'instant' });
      this.#roughReveal = this.#higher.zoom < 1 ? reveal : undefined;
    }

    const hasTooMany = !isMeasured && this.#scale.average > 2 * average;
    const isDone = !hasTooMany && covers(this.#layout, this.#visible());
    if (isDone || ++this.#passes > MAX_PASSES) {
      this.#passes = 0;
    } else {
      this.#revealed = reveal;
      this.#list.wake();
    }
  }

  /** Measures the rows, and sets the spacers so that the anchor is in its place. */
  #settle({ anchor, visible, isExact }: Hold): void {
    const scale = this.#scale;
    const [above, below] = [this.#above, this.#below];
    const { first, end, kept } = this.#plan!;
    const isFirstMeasure = !scale.isMeasured;
    const { rows, top, bottom, height } = this.#readRows();
    this.#sample(rows);

    const keptCount = kept ? kept.end - kept.first : 0;
    const keptAbove = kept && kept.first < first ? keptCount : 0;
    const drift = (rows[anchor.index - first]?.top ?? bottom) - anchor.top;
    const wanted = above.height - drift;
    const fitted = scale.fit(wanted, first - keptAbove, isFirstMeasure || !!anchor.hasShifted);
    const isLoose = this.#isFlying && !isExact && !anchor.hasShifted;
    // Some browsers scroll only by whole pixels, so the spacer keeps the fraction.
    const upper = fitted && (isLoose ? Math.max(0, wanted) : wanted + Math.round(fitted - wanted));
    const lower = scale.fit(
      below.height + this.#layout.height - height + drift,
      scale.count - end - (keptCount - keptAbove),
      isFirstMeasure || isExact,
    );
    const shift = upper - above.height;
    this.#inset = top - above.height;
    this.#layout = {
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
    this.#far.place(this.#farRows(), kept?.first, this.#layout, scale, () => this.#origin());

    const off = Math.round(visible.top + upper - wanted - this.#visible().top);
    if (visible.top >= 1 && off && !isLoose) this.#scroller.scrollBy(off, this.#higher.zoom);
  }

  #farRows(): VirtualRow[] {
    const { first, end } = this.#plan!;
    return this.#rows.filter((_, i) => this.#indexes[i]! < first || this.#indexes[i]! >= end);
  }

  /** Where the rows around the visible part are now, and how high the whole list is. */
  #readRows(): { rows: PlacedRow[]; top: number; bottom: number; height: number } {
    const { first, end } = this.#plan!;
    const origin = this.#origin();
    const last = (this.#below.top - origin.top) / origin.zoom;
    const start = this.#indexes.indexOf(first);
    const following = this.#rows[start + end - first];
    const bottom = (following && this.#far.flowTopOf(following, origin)) ?? last;
    const rows: PlacedRow[] = [];
    let top = bottom;
    for (let index = end - 1; index >= first; index--) {
      const row = this.#rows[start + index - first]!;
      const next = top;
      top = this.#far.flowTopOf(row, origin) ?? next;
      rows.push({ row, index, top, height: next - top });
    }
    return { rows: rows.reverse(), top, bottom, height: last + this.#below.height };
  }

  /** The rows at both ends may lack a gap or a border, so they count only where there is no other. */
  #sample(rows: PlacedRow[]): void {
    const { first, end, rows: old } = this.#layout;
    const resized = rows.filter(
      ({ row, height }, i) => row === old[i]?.row && Math.abs(height - old[i].height) > 1,
    );
    // What has resized most of these rows, such as a new width, will have resized the others too.
    const isOutdated = resized.length > rows.length / 2;
    if (isOutdated) this.#scale.forgetSamples();
    for (const { index, height } of rows.length > 2 ? rows.slice(1, -1) : rows) {
      if (isOutdated || index <= first || index >= end - 1) this.#scale.addSample(height);
    }
  }

  /** Asks for a render if rows are about to be missing. */
  #fill(): void {
    this.#isFlying &&= this.#scroller.isMoving;
    if (!this.#higher.isShown) return;
    if (this.#wasHidden || !covers(this.#layout, this.#visible())) this.#list.wake();
  }

  /** The focused row needs its neighbours, and a far row is dropped once it has lost the focus. */
  #onFocus(): void {
    // While the focus is on its way, no element has it. The next frame knows where it has gone.
    if (this.#list.focusedIndex() >= 0) this.#list.wake();
    else if (this.#plan?.kept) this.#soon(() => this.#list.wake());
  }

  /** Holds the reader's place before the frame is painted. New rows would upset the observer there. */
  #onResize(): void {
    if (this.#hold) return;
    this.#wasHidden ||= !this.#higher.isShown;
    if (this.#wasHidden) return this.#soon(() => this.#lookAgain());
    const layout = this.#layout;
    const { top, zoom } = this.#origin();
    const height = (this.#below.top - top) / zoom + this.#below.height;
    const visible = this.#visible();
    const isChanged = Math.abs(height - layout.height) >= 1;
    if (isChanged && layout.rows.length) {
      const anchor = rowsFrom(layout, visible)[0] ?? layout.rows[0]!;
      this.#settle({ anchor, visible, isExact: true });
    }
    if (!isChanged && covers(layout, visible)) return;
    this.#soon(() => this.#lookAgain());
  }

  #onAnimationEnd(): void {
    if (this.#wasHidden) this.#lookAgain();
    const rough = this.#roughReveal;
    if (!rough || this.#higher.zoom < 1) return;
    this.#roughReveal = undefined;
    // The reader may have scrolled on since.
    if (!this.#indexes.includes(rough.index)) return;
    this.#reveal ??= rough;
    this.#list.wake();
  }

  #lookAgain(): void {
    this.#scroller.find();
    this.#fill();
  }

  #soon(work: () => void): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(work);
  }

  dispose(): void {
    announce(this.#list.block.start, this.#rows, this.#indexes, undefined);
    cancelAnimationFrame(this.#frame);
    this.#listening.abort();
    this.#scroller.dispose();
    this.#sizes.dispose();
    this.#far.release();
    this.#above.remove();
    this.#below.remove();
  }
}

export function virtualize(list: VirtualList): VirtualViewport {
  return new Viewport(list);
}
