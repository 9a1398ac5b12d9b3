import type { Address } from '../../interop.js';
import type { Segment } from '../../../src/path/segments.js';
import { peek } from '../../reactivity/store-signal.js';
import { blockAt } from '../../template/content.js';
import { addressIfAny, type Scope } from '../../template/scope.js';
import { BY_VALUE } from './item-list.js';
import type { ListView } from './list-view.js';
import type { RepeatOptions } from './options.js';
import { RowReconciler } from './row-reconciler.js';
import { RowWindow } from './row-window.js';
import type { Row, RowOwner } from './row.js';

/**
 * The rows of one repeat. A change passes through four stages: `ListObserver` hears it, `ListView`
 * filters and sorts the items, `RowWindow` makes rows for those that are shown, and `RowReconciler`
 * places their nodes.
 */
export class Repeat implements RowOwner {
  readonly start: Comment;
  readonly end: Comment;
  readonly scope: Scope;
  readonly names: readonly string[];
  readonly window: RowWindow;
  readonly #view: ListView;
  readonly #reconciler: RowReconciler;

  constructor(end: Comment, scope: Scope, options: RepeatOptions, view: ListView) {
    this.start = blockAt(end).start;
    this.end = end;
    this.scope = scope;
    this.names = options.names;
    this.#view = view;
    this.#reconciler = new RowReconciler(this, options);
    this.window = new RowWindow(scope, this, view, this.#reconciler);
    this.window.wake();
    scope.onDispose(() => this.#reconciler.dispose());
  }

  address(): Address | undefined {
    return addressIfAny(this.#view.observer.place);
  }

  segmentOf({ at, value }: Row): Segment {
    const { list } = this.#view;
    const address = list.by === BY_VALUE && !list.isObject && this.address();
    if (!address) return list.segmentAt(at);
    // No path picks an item by its value, and the list may have been reordered since the last render.
    const items = peek(address.store, address.path);
    const found = Array.isArray(items) && items[at] !== value ? items.indexOf(value) : -1;
    return found < 0 ? at : found;
  }

  keepNumbered(): void {
    this.#reconciler.keepNumbered();
  }

  refresh(): void {
    this.#view.refresh();
  }

  latest(row: Row): unknown {
    const list = this.address();
    if (!list || row.at < 0) return row.value;
    const at = (segment: Segment): unknown => peek(list.store, [...list.path, segment]);
    // An item is mostly where it was, which saves a search by id.
    if (at(row.at) === row.value) return row.value;
    const segment = this.segmentOf(row);
    // Once the list has shrunk, a position may be that of another item.
    if (typeof segment === 'number' && (at('length') as number) < this.#view.list.length)
      return row.value;
    const item = at(segment);
    return item === undefined ? row.value : item;
  }
}
