import { afterRender } from '../../reactivity/queue.js';
import type { Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import { editedRow } from './editing.js';
import { filtering, NONE_KEPT, type RowHolder } from './filtering-slot.js';
import { BY_VALUE } from './item-list.js';
import type { ListChange, Shift } from './list-change.js';
import type { ListView } from './list-view.js';
import type { Kept, RowReconciler } from './row-reconciler.js';
import { Row, type RowOwner } from './row.js';
import { scrollToRow } from './scroll-to-row.js';
import { compileOption } from './view-options.js';
import { virtualWindows, type VirtualWindow } from './virtual-slot.js';

/** A longer list is searched for duplicate keys only if it is shown whole, or a row writes to it. */
const CHECKED_AT_ONCE = 10_000;

/** Decides which of a view's matches are shown, and has a row for each of those and no other. */
export class RowWindow extends Watcher {
  readonly label: string;
  readonly #owner: RowOwner;
  readonly #view: ListView;
  readonly #reconciler: RowReconciler;
  /** The rows by the positions of their items. It has holes, so it is never walked. */
  #rowAt: (Row | undefined)[] = [];
  /** How many matches at each end are as they were when the rows were last shown. */
  #kept: Kept | undefined = NONE_KEPT;
  #offset = 0;
  #limit = Infinity;
  #held: RowHolder | undefined;
  #virtual: VirtualWindow | undefined;

  constructor(scope: Scope, owner: RowOwner, view: ListView, reconciler: RowReconciler) {
    super(scope);
    this.label = view.label;
    this.#owner = owner;
    this.#view = view;
    this.#reconciler = reconciler;
    view.listeners.add(this.#take);
  }

  /** It runs before the bindings of its rows, which it may remove. */
  override get rank(): number {
    return this.scope.rank + 2;
  }

  /** Gives the rows their items and positions, and notes which of them must be placed again. */
  readonly #take = ({ isReplaced, shift, edited }: ListChange, kept: Kept | undefined): void => {
    const { items } = this.#view.list;
    if (isReplaced || shift) this.#shift(shift);
    for (const at of edited) this.#rowAt[at]?.set(items[at]);
    if (!kept) return;
    this.#kept = this.#kept ? NONE_KEPT : kept;
    this.wake();
  };

  #shift(shift: Shift | undefined): void {
    const { list } = this.#view;
    const retyped = shift && list.by === BY_VALUE ? this.#retypedRow(shift) : undefined;
    const rowAt: Row[] = (this.#rowAt = []);
    for (const row of this.#reconciler.rows) {
      if (row.at < 0) continue;
      const at = row === retyped ? row.at : shift ? shift.targets[row.at]! : -1;
      row.setPosition(at);
      if (at >= 0) rowAt[at] = row;
    }
    retyped?.setKey(list.keyAt(retyped.at));
  }

  /** Where rows are tied to values, typing in one changes its key. That must not replace it. */
  #retypedRow({ sources, targets }: Shift): Row | undefined {
    const row = sources.length === targets.length ? editedRow(this.#owner) : undefined;
    return row && targets[row.at]! < 0 && sources[row.at]! < 0 ? row : undefined;
  }

  protected update(): void {
    const view = this.#view;
    const offset = this.#amountOf('offset') ?? 0;
    const limit = this.#amountOf('limit') ?? Infinity;
    view.compute();
    const isSameWindow = offset === this.#offset && limit === this.#limit;
    this.#offset = offset;
    this.#limit = limit;
    const count = Math.max(0, Math.min(limit, view.count - offset));

    const setting = view.options.option('virtual', this);
    const isVirtual = setting !== undefined && setting !== 'false';
    const checked = Math.max(isVirtual ? 0 : count, CHECKED_AT_ONCE);
    if (view.list.length <= checked) view.list.findDuplicates();
    const canKeep = isSameWindow && !this.#held?.row && !isVirtual && !this.#virtual;
    const kept = canKeep ? this.#keptRows(count) : NONE_KEPT;
    this.#kept = undefined;
    const rows = isVirtual ? this.#virtualRows(count, setting) : this.#plainRows(count, kept);
    const shown = this.#reconciler.rows;
    const old = shown.slice(kept.head, shown.length - kept.tail);
    const mayHold = isSameWindow && view.hasCriteria;
    if (mayHold) this.#held ??= filtering.get().holderFor(this.#owner, () => this.wake());
    this.#reconciler.show(this.#held?.addTo(rows, mayHold ? old : []) ?? rows, kept);
    for (const row of old) if (!row.alive && row.at >= 0) this.#rowAt[row.at] = undefined;
  }

  /** All rows but those that are kept. */
  #plainRows(count: number, { head, tail }: Kept): Row[] {
    if (this.#virtual) {
      this.#virtual.dispose();
      this.#virtual = undefined;
      for (const row of this.#reconciler.rows) row.setVirtualIndex(undefined);
    }
    const rows: Row[] = [];
    for (let index = head; index < count - tail; index++) rows.push(this.#rowFor(index));
    return rows;
  }

  #virtualRows(count: number, setting: string): Row[] {
    this.#virtual ??= virtualWindows.get()({
      watcher: this,
      owner: this.#owner,
      view: this.#view,
      rowFor: (index) => this.#rowFor(index),
      indexOf: (at) => this.#indexOf(at),
    });
    return this.#virtual.rows(count, setting);
  }

  /** How many rows at each end stay as they are. */
  #keptRows(count: number): Kept {
    const { head, tail } = this.#kept ?? { head: Infinity, tail: 0 };
    // With a limit or an offset, an earlier change shifts the last rows in or out of view.
    const isWhole = !this.#offset && this.#limit === Infinity;
    return { head: Math.min(Math.max(0, head - this.#offset), count), tail: isWhole ? tail : 0 };
  }

  /** The row that is shown at an index. */
  #rowFor(index: number): Row {
    const { list } = this.#view;
    const at = this.#view.positionAt(this.#offset + index);
    return (this.#rowAt[at] ??= new Row(this.#owner, list.items[at], list.keyAt(at), at));
  }

  /** The index at which the item at a position is shown, or -1. */
  #indexOf(at: number): number {
    const index = this.#view.indexOf(at) - this.#offset;
    return index >= 0 && index < this.#limit ? index : -1;
  }

  /** Scrolls to the row of the item with this `$key`, and says whether there is such a row. */
  scrollTo(key: unknown, options: ScrollIntoViewOptions | undefined): boolean {
    this.#view.refresh();
    this.run();
    const find = (): number => this.#view.list.find(key);
    if (this.#indexOf(find()) < 0) return false;
    if (this.#virtual) {
      this.#virtual.reveal = () => ({ index: this.#indexOf(find()), options });
      this.wake();
    } else {
      afterRender(() => scrollToRow(this.#rowAt[find()], options));
    }
    return true;
  }

  #amountOf(name: 'limit' | 'offset'): number | undefined {
    const expression = compileOption(this, name, this.#view.options.option(name, this));
    const amount = Math.floor(Number((expression && this.attempt(expression.evaluate)) ?? NaN));
    return Number.isNaN(amount) ? undefined : Math.max(0, amount);
  }

  override dispose(): void {
    super.dispose();
    this.#view.listeners.delete(this.#take);
    this.#held?.release();
    this.#virtual?.dispose();
  }
}
