import type { Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import { awaitEndOfEdit, editedRow } from './editing.js';
import { compileOption } from './item-evaluator.js';
import { BY_VALUE } from './item-list.js';
import type { ListChange, Shift } from './list-change.js';
import { NONE_KEPT, type ListView } from './list-view.js';
import type { Kept, RowReconciler } from './row-reconciler.js';
import { Row, type RowOwner } from './row.js';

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
  /** The row that is only there because it is being edited. */
  #held: { row: Row; stop: () => void; hasEnded: boolean } | undefined;

  constructor(scope: Scope, owner: RowOwner, view: ListView, reconciler: RowReconciler) {
    super(scope);
    this.label = view.label;
    this.#owner = owner;
    this.#view = view;
    this.#reconciler = reconciler;
    view.listeners.push((change, kept) => this.#take(change, kept));
  }

  /** It runs before the bindings of its rows, which it may remove. */
  override get rank(): number {
    return this.scope.rank + 2;
  }

  /** Gives the rows their items and positions, and notes which of them must be placed again. */
  #take({ isReplaced, shift, edited }: ListChange, kept: Kept | undefined): void {
    const { items } = this.#view.list;
    if (isReplaced || shift) this.#shift(shift);
    for (const at of edited) this.#rowAt[at]?.set(items[at]);
    if (!kept) return;
    this.#kept = this.#kept ? NONE_KEPT : kept;
    this.wake();
  }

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
    if (view.list.length <= Math.max(count, CHECKED_AT_ONCE)) view.list.findDuplicates();

    const kept = isSameWindow && !this.#held ? this.#keptRows(count) : NONE_KEPT;
    this.#kept = undefined;
    const rows: Row[] = [];
    for (let index = kept.head; index < count - kept.tail; index++) rows.push(this.#rowFor(index));
    const shown = this.#reconciler.rows;
    const old = shown.slice(kept.head, shown.length - kept.tail);
    this.#holdEdited(isSameWindow && view.hasCriteria ? old : [], rows);
    this.#reconciler.show(rows, kept);
    for (const row of old) if (!row.alive && row.at >= 0) this.#rowAt[row.at] = undefined;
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

  /** A row of `old` that is being edited keeps its place in `rows`, as long as its item exists. */
  #holdEdited(old: Row[], rows: Row[]): void {
    const held = this.#held;
    const row = held && !held.hasEnded ? held.row : old.length ? editedRow(this.#owner) : undefined;
    const index = row && row.at >= 0 && !rows.includes(row) ? old.indexOf(row) : -1;
    if (index >= 0) rows.splice(index, 0, row!);
    if (index >= 0 && row === held?.row && !held!.hasEnded) return;
    held?.stop();
    this.#held = undefined;
    if (index < 0) return;
    const stop = awaitEndOfEdit(row!, () => {
      hold.hasEnded = true;
      this.wake();
    });
    const hold = (this.#held = { row: row!, stop, hasEnded: false as boolean });
  }

  #amountOf(name: 'limit' | 'offset'): number | undefined {
    const expression = compileOption(this, name, this.#view.options.option(name, this));
    const amount = Math.floor(Number((expression && this.attempt(expression.evaluate)) ?? NaN));
    return Number.isNaN(amount) ? undefined : Math.max(0, amount);
  }

  override dispose(): void {
    super.dispose();
    this.#held?.stop();
  }
}
