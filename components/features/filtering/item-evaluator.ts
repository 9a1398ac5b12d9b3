import type { Segments } from '../../../src/path/segments.js';
import type { Expression } from '../../expression/index.js';
import { memberReader, readMembers } from '../../expression/members.js';
import type { Address, Callee, Reader } from '../../interop.js';
import { unlink } from '../../reactivity/signal.js';
import { addressOf, below } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import type { ListChange } from '../repeat/list-change.js';
import type { ListObserver } from '../repeat/list-observer.js';
import type { ListOptions } from '../repeat/options.js';
import { compileOption } from '../repeat/view-options.js';

interface KnownPath {
  readonly path: Segments;
  readonly readItem?: (item: unknown) => unknown;
  readonly value?: unknown;
  /** Whether each item looks up its own part, as in `done[item.id]`. */
  isTable?: boolean;
}

/**
 * Evaluates a `filter` or a `sort` for one plain item after another. What the expression reads
 * outside the item is read and watched once for all items, so an item costs no memory here.
 */
export class ItemEvaluator extends Watcher {
  readonly label: string;
  source: string | undefined;
  expression: Expression | undefined;
  readonly #name: 'filter' | 'sort';
  readonly #options: ListOptions;
  readonly #observer: ListObserver;
  readonly #view: Watcher;
  /** The position of the item that is being evaluated. */
  #at = 0;
  #isStale = true;
  #readsPosition = false;
  /** The fixed paths that have been read, each with its value unless it leads into the item. */
  #known: KnownPath[] = [];
  /** The expression and the known paths before all items were last evaluated again. */
  #before: { source: string | undefined; known: KnownPath[] } | undefined;
  #callees: { name: string; callee: Callee }[] = [];

  constructor(
    name: 'filter' | 'sort',
    view: Watcher,
    options: ListOptions,
    observer: ListObserver,
  ) {
    super(view.scope);
    this.label = options.label;
    this.#name = name;
    this.#options = options;
    this.#observer = observer;
    this.#view = view;
  }

  /** Its reads add up from one item to the next, until all items are evaluated again. */
  override get reader(): Reader {
    return this;
  }

  override wake(): void {
    this.#isStale = true;
    this.#view.wake();
  }

  /** Call it before evaluating after `change`. Says whether all items must be evaluated again. */
  begin({ isReplaced, shift }: ListChange): boolean {
    if (!this.#isStale && !isReplaced && !(shift && this.#readsPosition)) {
      this.#known = this.#known.filter(({ readItem }) => !readItem);
      return false;
    }
    unlink(this);
    this.update();
    return true;
  }

  protected update(): void {
    this.#isStale = this.#readsPosition = false;
    this.#before = { source: this.source, known: this.#known };
    this.#known = [];
    this.#callees = [];
    const source = this.#options.option(this.#name, this);
    if (source !== this.source) this.expression = compileOption(this, this.#name, source);
    this.source = source;
  }

  /** The expression's value for the item at a position. It throws where the expression does. */
  valueAt(at: number): unknown {
    this.#at = at;
    return this.expression!.evaluate(this);
  }

  override read(path: Segments): unknown {
    // A fixed path is the same object at every read, and an expression has only a few.
    const known = this.#known;
    for (let i = 0; i < known.length; i++) {
      const { path: own, readItem, value } = known[i]!;
      if (own === path) return readItem ? readItem(this.#observer.list.items[this.#at]) : value;
    }
    const name = path[0];
    if (name === '$index' || name === '$key') return this.#readCounter(path);
    const isOfItem = this.#options.names.includes(name);
    const fixed = this.#fixedPartOf(path);
    if (isOfItem && fixed !== path) return this.#readItem(path);
    if (!fixed) return super.read(path);
    // For `tags[item.id]`, it watches `tags`: the paths of all items would each cost a subscription.
    if (fixed !== path) return readMembers(this.#readTable(fixed), path.slice(fixed.length - 1));
    known.push({
      path,
      readItem: isOfItem ? memberReader(path) : undefined,
      value: isOfItem ? undefined : super.read(path),
    });
    return this.read(path);
  }

  #readTable(path: Segments): unknown {
    const count = this.#known.length;
    const table = this.read(path);
    if (this.#known.length > count) this.#known[count]!.isTable = true;
    return table;
  }

  /** Whether the expression, or a value that it reads for all items alike, has just changed. */
  get isNewCriterion(): boolean {
    const { source, known } = this.#before!;
    const hasChanged = ({ path, value, isTable }: KnownPath): boolean =>
      !isTable && known.some((old) => old.path === path && !Object.is(old.value, value));
    return source !== this.source || this.#known.some(hasChanged);
  }

  #readItem(path: Segments): unknown {
    return readMembers(this.#observer.list.items[this.#at], path);
  }

  /** The place among the shown rows depends on the filter, so `$index` is the position in the list. */
  #readCounter(path: Segments): unknown {
    const key = path[0] === '$key' ? this.#observer.list.keyAt(this.#at) : undefined;
    this.#readsPosition ||= key === undefined;
    return readMembers(key ?? this.#at, path);
  }

  /** The longest start of `path` that is written out in the expression. */
  #fixedPartOf(path: Segments): Segments | undefined {
    let fixed: Segments | undefined;
    for (const { path: own } of this.expression!.mentions) {
      if (own === path) return own;
      const isLonger = own.length > (fixed?.length ?? 0);
      if (isLonger && own.every((step, i) => step === path[i])) fixed = own;
    }
    return fixed;
  }

  override isPerRow(): boolean {
    return false;
  }

  override address(path: Segments): Address {
    if (!this.#options.names.includes(path[0])) return super.address(path);
    const { place, list } = this.#observer;
    return below(below(addressOf(place), ['', list.segmentAt(this.#at)]), path);
  }

  override callee(name: string): Callee {
    for (const known of this.#callees) if (known.name === name) return known.callee;
    const callee = super.callee(name);
    this.#callees.push({ name, callee });
    return callee;
  }
}
