import { isId, type Segment } from '../../../src/path/segments.js';
import { childOf, type Container, type Fields } from '../../../src/tree/nodes.js';
import type { ListEdit } from '../../../src/tree/patch.js';
import { Row, type RowOwner } from './row.js';

/** What has happened to the rows of a list since its view last looked. */
class RowChanges {
  readonly added: Row[] = [];
  /** The rows that have left, or whose place in the order may have changed. */
  readonly moved: Row[] = [];
  /** Whether any of the other rows may have changed their order. */
  reordered = false;
}

/** Keeps one row for each item of a list, or each entry of an object, in the same order. */
export class RowList {
  rows: Row[] = [];
  /** The field that identifies an item. */
  by = 'id';
  isObject = false;
  readonly #byKey = new Map<unknown, Row>();
  readonly #duplicates = new Set<unknown>();
  readonly #owner: RowOwner;
  readonly #label: string;
  #changes = new RowChanges();
  #hasWarned = false;

  constructor(owner: RowOwner, label: string) {
    this.#owner = owner;
    this.#label = label;
  }

  get hasChanges(): boolean {
    const { added, moved, reordered } = this.#changes;
    return reordered || added.length + moved.length > 0;
  }

  takeChanges(): RowChanges {
    const changes = this.#changes;
    this.#changes = new RowChanges();
    return changes;
  }

  noteMoved(row: Row): void {
    this.#changes.moved.push(row);
  }

  /** Only a plain value can identify an item. */
  keyOf(item: unknown): unknown {
    const key = childOf(item, this.by);
    return isId(key) ? (key ?? undefined) : undefined;
  }

  /** The row at a position of a list, or under a name of an object. */
  rowAt(step: string | number): Row | undefined {
    if (this.isObject) return this.#byKey.get(step);
    return typeof step === 'number' ? this.rows[step] : undefined;
  }

  segmentOf({ key, at }: Row): Segment {
    if (this.isObject) return key as string;
    return isId(key) && !this.#duplicates.has(key) ? { [this.by]: key } : at;
  }

  append(item: unknown, key: unknown): void {
    this.rows.push(this.#add(item, key, this.rows.length));
  }

  /** Removes and moves a few rows. Gives false, and does nothing, unless each is known by its key. */
  rearrange(edits: readonly ListEdit[]): boolean {
    const { rows } = this;
    const taken = edits.map(({ from }) => rows[from!]);
    if (this.#duplicates.size || taken.some((row) => row?.key === undefined)) return false;
    for (const { at } of (taken as Row[]).toSorted((a, b) => b.at - a.at)) rows.splice(at, 1);
    edits.forEach(({ to }, i) => {
      const row = taken[i]!;
      if (to === undefined) return this.#drop(row);
      rows.splice(to, 0, row);
      this.noteMoved(row);
    });
    for (let at = 0; at < rows.length; at++) rows[at]!.setPosition(at);
    return true;
  }

  clear(): void {
    for (const row of this.rows) this.#drop(row);
    this.rows = [];
    this.#duplicates.clear();
  }

  /** Brings the rows in line with `value`. An item that is still there keeps its row. */
  setValue(value: Container): void {
    const names = Array.isArray(value) ? undefined : Object.keys(value);
    const items = names?.map((name) => (value as Fields)[name]) ?? (value as unknown[]);
    const keyAt = (at: number): unknown => (names ? names[at] : this.keyOf(items[at]));
    if (this.isObject !== !!names) this.clear();
    this.isObject = !!names;

    const rows = this.#match(items, keyAt);
    if (this.#duplicates.size) {
      this.#duplicates.clear();
      this.#byKey.clear();
      for (const row of rows) if (row) this.#register(row);
    }
    let last = -1;
    for (let at = 0; at < items.length; at++) {
      const row = rows[at];
      if (!row) {
        rows[at] = this.#add(items[at], keyAt(at), at);
        continue;
      }
      if (row.at < last) this.#changes.reordered = true;
      last = row.at;
      row.set(items[at]);
      row.setPosition(at);
    }
    this.rows = rows as Row[];
  }

  /** Finds the old row of each item, and drops the rows that are left over. */
  #match(items: unknown[], keyAt: (at: number) => unknown): (Row | undefined)[] {
    const old = this.rows;
    const rows = new Array<Row | undefined>(items.length).fill(undefined);
    const fits = (row: Row, at: number): boolean =>
      (row.value === items[at] && !this.isObject) || row.key === keyAt(at);

    // An insertion or a removal leaves the end of the list as it was, so that is matched first.
    let oldEnd = old.length;
    let end = items.length;
    while (oldEnd && end && old[oldEnd - 1]!.key !== undefined && fits(old[oldEnd - 1]!, end - 1)) {
      rows[--end] = old[--oldEnd];
    }
    // Most other rows are still at their old positions. The rest are looked up by key.
    const unmatched = new Map<unknown, Row[]>();
    for (let at = oldEnd - 1; at >= 0; at--) {
      const row = old[at]!;
      if (at < end && fits(row, at)) rows[at] = row;
      else if (!end) this.#drop(row);
      else if (unmatched.has(row.key)) unmatched.get(row.key)!.push(row);
      else unmatched.set(row.key, [row]);
    }
    if (unmatched.size)
      for (let at = 0; at < end; at++) rows[at] ??= unmatched.get(keyAt(at))?.pop();
    for (const left of unmatched.values()) for (const row of left) this.#drop(row);
    return rows;
  }

  #add(item: unknown, key: unknown, at: number): Row {
    const row = new Row(this.#owner, item, key);
    row.at = at;
    this.#register(row);
    this.#changes.added.push(row);
    return row;
  }

  #register(row: Row): void {
    const { key } = row;
    if (key === undefined) return;
    const isTaken = this.#byKey.has(key);
    this.#byKey.set(key, row);
    if (!isTaken) return;
    this.#duplicates.add(key);
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const problem = `Several items have the ${this.by} ${JSON.stringify(key)}.`;
    const remedy = 'Give each its own, or name another field with "by".';
    this.#owner.scope.host.warn(`${this.#label}: ${problem} ${remedy}`);
  }

  #drop(row: Row): void {
    row.at = -1;
    this.#byKey.delete(row.key);
    this.noteMoved(row);
  }
}
