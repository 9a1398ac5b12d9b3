import { longestIncreasing } from '../../../src/tree/increasing.js';
import { nodesIn, setFiller, type CompiledTemplate, type Filler } from '../../template/content.js';
import { OUTPUT } from '../../template/markers.js';
import { native } from '../../template/native.js';
import { removeContent } from '../../template/removal.js';
import { shownFor } from '../../template/replacements.js';
import { removeOutput } from '../../template/snapshot.js';
import { isDragging, watchDrags } from './dragging.js';
import { focusedRow } from './editing.js';
import { arrange, emptyAtOnce, moveNodes } from './moves.js';
import type { RepeatOptions } from './options.js';
import { Recursion } from './recursion.js';
import type { Row, RowOwner } from './row.js';

/** How many rows at the start and at the end of a list a change has left as they were. */
export interface Kept {
  readonly head: number;
  readonly tail: number;
}

function firstNodeOf(row: Row | undefined): Node | undefined {
  return row?.first && shownFor(row.first)[0];
}

/** Whether two rows that are not neighbours have changed places, and none between them has moved. */
function isSwap(old: Row[], rows: Row[], low: number, high: number): boolean {
  if (high - low < 2 || old[low] !== rows[high] || old[high] !== rows[low]) return false;
  for (let i = low + 1; i < high; i++) if (old[i] !== rows[i]) return false;
  return true;
}

/** Keeps the nodes of a repeat's rows in the page, in a given order, with the fewest moves. */
export class RowReconciler implements Filler {
  readonly #block: RowOwner;
  readonly #options: RepeatOptions;
  #shown: Row[] = [];
  /** Whether every row's `index` is kept right, which costs a visit to every row after a change. */
  #isNumbered = false;
  /** Whether another script has moved or removed nodes of the rows. */
  #isDisturbed = false;
  readonly #recursion: Recursion;

  constructor(block: RowOwner, options: RepeatOptions) {
    this.#block = block;
    this.#options = options;
    this.#recursion = new Recursion(block, options.label);
    setFiller(block.end, this);
    watchDrags();
  }

  contents(): readonly Row[] {
    return this.#shown;
  }

  disturbed(): () => boolean {
    this.#isDisturbed = true;
    return this.#arrangeUnlessDragging;
  }

  /** A render of something else must not take a row out of the user's hand. */
  readonly #arrangeUnlessDragging = (): boolean => {
    if (this.#isDisturbed && !isDragging()) this.#arrange();
    return !this.#isDisturbed;
  };

  #arrange(): void {
    this.#isDisturbed = false;
    const { end, scope } = this.#block;
    if (!scope.alive) return;
    arrange(this.#block, nodesIn(end));
    // Scripts leave copies of rows behind, as one does that drags a clone to another list.
    removeOutput(end.parentNode!, `:scope > [${OUTPUT}=""]:not([data-leaving])`);
  }

  /** The rows that are shown, in order. */
  get rows(): readonly Row[] {
    return this.#shown;
  }

  /** Shows `rows` between those that are kept. */
  show(rows: Row[], { head, tail }: Kept): void {
    if (this.#isDisturbed || !this.#block.end.parentNode) this.#arrange();
    const count = this.#shown.length;
    const old = this.#shown.slice(head, count - tail);

    let start = 0;
    let oldEnd = old.length;
    let end = rows.length;
    while (start < oldEnd && start < end && old[start] === rows[start]) start++;
    while (start < oldEnd && start < end && old[oldEnd - 1] === rows[end - 1]) {
      oldEnd--;
      end--;
    }
    if (start === oldEnd && start === end) return;
    if (end === oldEnd && isSwap(old, rows, start, end - 1))
      return this.#swap(head + start, head + end - 1);
    const between = rows.slice(start, end);
    const candidates = old.slice(start, oldEnd);
    const from = head + start;
    candidates.forEach((row, i) => (row.index = from + i));
    const oldIndexes = between.map((row) => row.index);
    for (const row of candidates) row.index = -1;
    this.#splice(from, candidates.length, between);
    const behind = from + between.length;
    this.#number(from, this.#isNumbered ? this.#shown.length : behind);

    const gone = candidates.filter((row) => row.index < 0);
    if (gone.length) this.#remove(gone, gone.length === count);
    if (!between.length) return;
    const after = firstNodeOf(this.#shown[behind]) ?? this.#block.end;
    const added = between.length - (candidates.length - gone.length);
    const template = this.#options.template();
    if (this.#recursion.allows(template, added)) this.#place(between, oldIndexes, after, template);
  }

  #swap(low: number, high: number): void {
    const shown = this.#shown;
    const [first, last] = [shown[low]!, shown[high]!];
    const after = firstNodeOf(shown[high + 1]) ?? this.#block.end;
    moveNodes(last.nodes(), firstNodeOf(first)!);
    moveNodes(first.nodes(), after);
    (shown[low] = last).setIndex(low);
    (shown[high] = first).setIndex(high);
  }

  /** From now on, every row's `index` is right. */
  keepNumbered(): void {
    if (!this.#isNumbered) this.#number(0, this.#shown.length);
    this.#isNumbered = true;
  }

  #number(from: number, to: number): void {
    for (let i = from; i < to; i++) this.#shown[i]!.setIndex(i);
  }

  /** Splices in place where it can. Many rows are copied, as a call takes only so many arguments. */
  #splice(from: number, count: number, rows: Row[]): void {
    const shown = this.#shown;
    if (rows.length < 100) shown.splice(from, count, ...rows);
    else this.#shown = shown.slice(0, from).concat(rows, shown.slice(from + count));
  }

  /** Bindings end first, so that no handler hears the blur of a field that is going. */
  #remove(rows: Row[], isAll: boolean): void {
    const nodes = rows.map((row) => row.nodes());
    const hadFocus = isAll && !!focusedRow(this.#block);
    for (const row of rows) row.dispose();
    // The rows of a virtual list mostly go because they have been scrolled away.
    const isVirtual = rows[0]!.virtualIndex !== undefined;
    const animates = !isVirtual && this.#options.option('animate') !== undefined;
    const mayEmpty = !animates && isAll && rows.length > 1 && !hadFocus;
    if (mayEmpty && emptyAtOnce(this.#block)) return;
    removeContent(this.#block, nodes, animates);
  }

  /** `oldIndexes` holds the old position of each row, or -1 for one that is not shown yet. */
  #place(rows: Row[], oldIndexes: number[], after: Node, template: CompiledTemplate): void {
    const stays = longestIncreasing(oldIndexes);
    const fresh = new DocumentFragment();
    let ahead = 0;
    for (let i = 0; i < rows.length; i++) {
      if (stays[i]) continue;
      while (ahead < rows.length && (ahead < i || !stays[ahead])) ahead++;
      const row = rows[i]!;
      const next = firstNodeOf(rows[ahead]) ?? after;
      if (oldIndexes[i]! >= 0) {
        moveNodes(row.nodes(), next);
        continue;
      }
      // New rows that stand together go into the page together.
      fresh.appendChild(row.render(template));
      if (oldIndexes[i + 1] !== -1) native(next as ChildNode).before(fresh);
    }
  }

  dispose(): void {
    for (const row of this.#shown) row.dispose();
    this.#shown = [];
  }
}
