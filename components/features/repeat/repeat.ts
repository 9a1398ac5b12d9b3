import type { Address } from '../../../src/interop.js';
import type { Segment } from '../../../src/path/segments.js';
import { peek } from '../../reactivity/store-signal.js';
import { blockAt } from '../../template/content.js';
import { addressIfAny, type Scope } from '../../template/scope.js';
import { ListObserver } from './list-observer.js';
import { ListView } from './list-view.js';
import type { RepeatOptions } from './options.js';
import { RowList } from './row-list.js';
import { RowReconciler } from './row-reconciler.js';
import type { Row, RowOwner } from './row.js';

/**
 * The rows of one repeat. A change passes through four stages: `ListObserver` hears it, `RowList`
 * matches items to rows, `ListView` filters and sorts them, and `RowReconciler` places their nodes.
 */
export class Repeat implements RowOwner {
  readonly start: Comment;
  readonly end: Comment;
  readonly scope: Scope;
  readonly names: readonly string[];
  readonly #list: RowList;
  readonly #observer: ListObserver;
  readonly #reconciler: RowReconciler;

  constructor(end: Comment, scope: Scope, options: RepeatOptions) {
    this.start = blockAt(end).start;
    this.end = end;
    this.scope = scope;
    this.names = options.names;
    this.#list = new RowList(this, options.label);
    this.#reconciler = new RowReconciler(this, options);
    const view = new ListView(scope, options, this.#list, this.#reconciler);
    this.#observer = new ListObserver(scope, options, this.#list, view);
    scope.onDispose(() => this.#reconciler.dispose());
    this.#observer.wake();
    view.wake();
  }

  address(): Address | undefined {
    return addressIfAny(this.#observer.place);
  }

  segmentOf(row: Row): Segment {
    return this.#list.segmentOf(row);
  }

  keepNumbered(): void {
    this.#reconciler.keepNumbered();
  }

  latest(row: Row): unknown {
    const list = this.address();
    if (!list || row.at < 0) return row.value;
    const at = (segment: Segment): unknown => peek(list.store, [...list.path, segment]);
    const segment = this.segmentOf(row);
    // Once the list has shrunk, a position may be that of another item.
    if (typeof segment === 'number' && (at('length') as number) < this.#list.rows.length)
      return row.value;
    // An item is mostly where it was, which saves a search by id.
    if (typeof segment === 'object' && at(row.at) === row.value) return row.value;
    const item = at(segment);
    return item === undefined ? row.value : item;
  }
}
