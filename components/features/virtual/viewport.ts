import type { Reveal, VirtualList, VirtualRow, VirtualViewport } from '../../interop.js';
import { native } from '../../template/native.js';
import { scrollToRow } from '../repeat/scroll-to-row.js';
import { announce } from './announce.js';
import { Flow, type Hold } from './flow.js';
import { anchorFor, covers, rowsFrom, type Visible } from './layout.js';
import { recallPlace, rememberPlace } from './place-memory.js';
import { elementsOf, flushUpdates } from './row-elements.js';
import { RowSizes } from './row-sizes.js';
import { Scroller } from './scroller.js';
import { StickySearch } from './sticky.js';

/** Rows that are far lower than expected call for another render. So many may follow each other. */
const MAX_PASSES = 20;

/** A row to scroll to. With `offset`, only the list's own scroller moves: that far past the row's top. */
type Target = Reveal & { readonly offset?: number | 'end' };

/** Keeps the rows near the visible part of a list rendered. It decides when, and `Flow` decides where. */
class Viewport implements VirtualViewport {
  readonly #list: VirtualList;
  readonly #flow: Flow;
  readonly #scroller: Scroller;
  readonly #sizes: RowSizes;
  readonly #sticky = new StickySearch();
  readonly #listening = new AbortController();
  /** What `pick` leaves for `measure`. */
  #hold: Hold | undefined;
  #target: Target | undefined;
  /** A row that was scrolled to is aligned again after each further pass, whose rounding moves it. */
  #reached: Target | undefined;
  /** The last target, if the list was scaled down then. Firefox measures such a list only roughly. */
  #roughTarget: Target | undefined;
  /** Whether it has been hidden since it was last measured. */
  #wasHidden = false;
  #hasHadRows = false;
  /** The number of rows at the last `near-end`, while the end has stayed near. */
  #toldEndAt = 0;
  #passes = 0;
  #frame = 0;

  constructor(list: VirtualList) {
    this.#list = list;
    this.#scroller = new Scroller(
      () => list.block.end.parentElement,
      () => this.#fill(),
    );
    this.#flow = new Flow(list, this.#scroller, () => this.#lookAgain());
    const parent = list.block.end.parentNode!;
    this.#sizes = new RowSizes(parent, () => this.#onResize(), list.wake);
    const options = { signal: this.#listening.signal };
    for (const type of ['focusin', 'focusout'])
      native(parent).addEventListener(type, () => this.#onFocus(), options);
    // No observer hears of a dialog that grows from `scale(0)`, nor of a <details> that opens.
    for (const type of ['animationend', 'transitionend', 'toggle']) {
      addEventListener(type, () => this.#onRevealed(), { ...options, capture: true });
    }
  }

  rewind(): void {
    const flow = this.#flow;
    const { top, height } = flow.visible();
    if (top < 1 || !flow.layout.rows.length) return;
    if (!flow.isShown) return void (this.#target = { index: 0, options: undefined, offset: 0 });
    // A head or a search field above the rows comes back too, if it fits.
    const before = this.#scroller.scrolled - top;
    flow.scrollBy(-top - (before < height / 2 ? before : 0));
    this.#toldEndAt = 0;
  }

  pick(count: number, estimate: number | undefined, reveal: Reveal | undefined): number[] {
    const flow = this.#flow;
    // A second pick in one render starts from the same place, as its rows have not been measured.
    const earlier = this.#hold;
    const isResized = count !== flow.layout.count;
    const isEmpty = !flow.layout.rows.length;
    flow.prepare(count, estimate, isEmpty && !earlier);
    if (!earlier && (isEmpty || this.#wasHidden)) this.#scroller.find();

    const { layout } = flow;
    const visible = earlier?.visible ?? flow.visible();
    flow.isFlying ||= this.#scroller.isMoving && !rowsFrom(layout, visible).length;
    const own = isResized && count ? this.#targetAfterResize(count, visible) : undefined;
    const target = (this.#target = reveal ?? own ?? this.#target);
    let anchor = target ? anchorFor(target, layout, visible) : flow.anchorAt(visible);
    if (anchor.index > count) anchor = { ...anchor, index: count, hasShifted: true };
    this.#hold = { anchor, visible, isExact: isResized || !!earlier?.isExact };
    return flow.plan(this.#hold, this.#sticky.extra);
  }

  /** Where the list goes by itself: back to the reader's place with its first rows, or along with its end. */
  #targetAfterResize(count: number, visible: Visible): Target | undefined {
    const isFirst = !this.#hasHadRows;
    this.#hasHadRows = true;
    const [index = count, offset] = (isFirst && recallPlace(this.#list.label ?? '')) || [];
    if (index < count) return { index, options: undefined, offset };
    const isPending = this.#target?.offset === 'end';
    if (!this.#list.followsEnd?.() || !(isFirst || isPending || this.#isAtEnd(visible)))
      return undefined;
    return { index: count - 1, options: undefined, offset: 'end' };
  }

  #isAtEnd({ top, height }: Visible): boolean {
    return top + height >= this.#flow.layout.height - 2;
  }

  measure(rows: readonly VirtualRow[]): void {
    const flow = this.#flow;
    const hold = this.#hold!;
    const target = this.#target ?? this.#reached;
    const { average, count, isMeasured } = flow.scale;
    this.#hold = this.#target = this.#reached = undefined;
    const old = new Set(flow.rows);
    flushUpdates(rows.filter((row) => !old.has(row)).flatMap(elementsOf));
    flow.rows = rows;
    announce(this.#list.block.start, rows, flow.indexes, count);
    this.#wasHidden = !flow.isShown;
    if (!this.#wasHidden) flow.settle(hold);
    if (hold.isExact) this.#scroller.find();
    this.#sizes.observe(rows, this.#scroller.element);
    if (this.#wasHidden) return void (this.#target = target);
    if (target) this.#scrollTo(target);

    const visible = flow.visible();
    const hasTooMany = !isMeasured && flow.scale.average > 2 * average;
    const isDone =
      !hasTooMany && covers(flow.layout, visible) && !this.#sticky.needsMore(flow.layout, visible);
    if (isDone || ++this.#passes > MAX_PASSES) {
      this.#passes = 0;
      this.#notePlace(visible);
    } else {
      this.#reached = target;
      this.#list.wake();
    }
  }

  #scrollTo(target: Target): void {
    const flow = this.#flow;
    const { index, offset, options } = target;
    const { rows, first, height } = flow.layout;
    const visible = flow.visible();
    if (offset === undefined)
      scrollToRow(flow.rows[flow.indexes.indexOf(index)], { ...options, behavior: 'instant' });
    else if (offset === 'end')
      flow.scrollBy(Math.max(0, Math.ceil(height - visible.top - visible.height)));
    else flow.scrollBy((rows[index - first]?.top ?? 0) + offset - visible.top);
    this.#roughTarget = flow.zoom < 1 ? target : undefined;
  }

  /** Remembers where the reader is, and tells the page when that is near the end. */
  #notePlace(visible: Visible): void {
    const { layout } = this.#flow;
    const { count } = layout;
    if (!count) return;
    const isFollowing = this.#list.followsEnd?.() && this.#isAtEnd(visible);
    const [row] = isFollowing || visible.top < 1 ? [] : rowsFrom(layout, visible);
    rememberPlace(this.#list.label ?? '', row && [row.index, visible.top - row.top]);
    if (layout.height - visible.top - visible.height > visible.height / 2) this.#toldEndAt = 0;
    else if (this.#toldEndAt !== count) {
      this.#toldEndAt = count;
      native(this.#list.block.end.parentNode!).dispatchEvent(
        new Event('near-end', { bubbles: true }),
      );
    }
  }

  /** Asks for a render if rows are about to be missing. */
  #fill(): void {
    const flow = this.#flow;
    flow.isFlying &&= this.#scroller.isMoving;
    if (!flow.isShown) return;
    const visible = flow.visible();
    if (this.#wasHidden || !covers(flow.layout, visible)) this.#list.wake();
    else this.#notePlace(visible);
  }

  /** The focused row needs its neighbours, and a far row is dropped once it has lost the focus. */
  #onFocus(): void {
    // While the focus is on its way, no element has it. The next frame knows where it has gone.
    if (this.#list.focusedIndex() >= 0) this.#list.wake();
    else if (this.#flow.hasFarRows) this.#soon(() => this.#list.wake());
  }

  /** Holds the reader's place before the frame is painted. New rows would upset the observer there. */
  #onResize(): void {
    if (this.#hold) return;
    const flow = this.#flow;
    this.#wasHidden ||= !flow.isShown;
    if (this.#wasHidden) return this.#soon(() => this.#lookAgain());
    const { layout } = flow;
    const visible = flow.visible();
    const isChanged = Math.abs(flow.height() - layout.height) >= 1;
    if (isChanged && layout.rows.length) {
      const isFollowing = this.#list.followsEnd?.() && this.#isAtEnd(visible);
      flow.settle({
        anchor: rowsFrom(layout, visible)[0] ?? layout.rows[0]!,
        visible,
        isExact: true,
      });
      if (isFollowing)
        this.#scrollTo({ index: layout.count - 1, options: undefined, offset: 'end' });
    }
    if (isChanged || !covers(layout, visible)) this.#soon(() => this.#lookAgain());
  }

  #onRevealed(): void {
    if (this.#wasHidden) this.#lookAgain();
    const rough = this.#roughTarget;
    if (!rough || this.#flow.zoom < 1) return;
    this.#roughTarget = undefined;
    // The reader may have scrolled on since.
    if (!this.#flow.indexes.includes(rough.index)) return;
    this.#target ??= rough;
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
    announce(this.#list.block.start, this.#flow.rows, this.#flow.indexes, undefined);
    cancelAnimationFrame(this.#frame);
    this.#listening.abort();
    this.#scroller.dispose();
    this.#sizes.dispose();
    this.#flow.dispose();
  }
}

export function virtualize(list: VirtualList): VirtualViewport {
  return new Viewport(list);
}
