import type { Address, Reader } from '../../../src/interop.js';
import type { Segment } from '../../../src/path/segments.js';
import { peek } from '../../reactivity/store-signal.js';
import { blockAt, type CompiledTemplate } from '../../template/content.js';
import { addressIfAny, type Scope } from '../../template/scope.js';
import { Items } from './items.js';
import { ListObserver, type ResolveList } from './list-observer.js';
import { RowReconciler } from './row-reconciler.js';
import type { Row, RowOwner } from './row.js';
import { View, type ViewOption } from './view.js';

/** What a `<state-repeat>` or a `<template data-repeat>` says. */
export interface RepeatOptions {
  readonly label: string;
  /** The aliases of an item. */
  readonly names: readonly string[];
  readonly origin: ResolveList;
  /** The present text of an attribute; `undefined` where there is none. */
  option(name: ViewOption | 'by' | 'animate', reader?: Reader): string | undefined;
  template(): CompiledTemplate;
}

/**
 * The rows of one repeat. A change passes through four stages: the feed hears it, the items match
 * it to rows, the view filters and sorts those, and the arrangement puts their nodes in the page.
 */
export class Repeat implements RowOwner {
  readonly start: Comment;
  readonly end: Comment;
  readonly scope: Scope;
  readonly names: readonly string[];
  readonly #items: Items;
  readonly #feed: ListObserver;
  readonly #arrangement = new RowReconciler(this);

  constructor(
    end: Comment,
    scope: Scope,
    { label, names, origin, option, template }: RepeatOptions,
  ) {
    this.start = blockAt(end).start;
    this.end = end;
    this.scope = scope;
    this.names = names;

    const arrangement = this.#arrangement;
    const view = new View(scope, {
      label,
      option,
      rows: () => this.#items.rows,
      show: (rows, kept) => arrangement.show(rows, kept, template, option('animate') !== undefined),
    });
    let hasWarned = false;
    this.#items = new Items(this, {
      added: (row) => view.added(row),
      dropped: (row) => view.dropped(row),
      moved: (row) => view.moved(row),
      reordered: () => view.reordered(),
      duplicated: (key) => {
        if (hasWarned) return;
        hasWarned = true;
        const problem = `Several items have the ${this.#items.by} ${JSON.stringify(key)}.`;
        const remedy = 'Give each its own, or name another field with "by".';
        scope.host.warn(`${label}: ${problem} ${remedy}`);
      },
    });
    const originBy: ResolveList = (watcher) => ({ ...origin(watcher), by: option('by', watcher) });
    this.#feed = new ListObserver(scope, label, originBy, this.#items);
    scope.onDispose(() => arrangement.dispose());
    this.#feed.wake();
    view.wake();
  }

  address(): Address | undefined {
    return addressIfAny(this.#feed.place);
  }

  segmentOf(row: Row): Segment {
    return this.#items.segmentOf(row);
  }

  keepNumbered(): void {
    this.#arrangement.keepNumbered();
  }

  latest(row: Row): unknown {
    const list = this.address();
    if (!list || row.at < 0) return row.value;
    const at = (segment: Segment): unknown => peek(list.store, [...list.path, segment]);
    const items = this.#items;
    const segment = items.segmentOf(row);
    // Once the list has shrunk, a position may be that of another item.
    if (typeof segment === 'number' && (at('length') as number) < items.rows.length)
      return row.value;
    // An item is mostly where it was, which saves a search by id.
    if (typeof segment === 'object' && at(row.at) === row.value) return row.value;
    const item = at(segment);
    return item === undefined ? row.value : item;
  }
}
