import type { Address, Place, Reader } from '../../interop.js';
import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import type { Segment, Segments } from '../../../src/path/segments.js';
import { readMembers } from '../../expression/members.js';
import { Signal } from '../../reactivity/signal.js';
import { Content, type Block } from '../../template/content.js';
import { below, SPECIMEN_SCOPE, type Scope } from '../../template/scope.js';

/** What a row needs of the list that it is in. */
export interface RowOwner extends Block {
  readonly scope: Scope;
  /** The aliases of an item. */
  readonly names: readonly string[];
  /** Where the list is; `undefined` for a computed one. */
  address(): Address | undefined;
  /** What picks the row's item in the list. */
  segmentOf(row: Row): Segment;
  /** The row's item as the store has it now, before any render; its last value if it has gone. */
  latest(row: Row): unknown;
  /** Makes the `index` of its rows right, and keeps it so. */
  keepNumbered(): void;
  /** Gives its rows the items that the store has now. */
  refresh(): void;
}

function isCounter(name: string): boolean {
  return name === '$index' || name === '$key';
}

/** The scope of one item that is shown. Its value is the item. */
export class Row extends Content {
  declare readonly block: RowOwner;
  /** What identifies the item: its `by` field or its entry's name. Failing that, its position. */
  key: unknown;
  /** Its position in the list, or -1 once it has left. */
  at: number;
  /** Its position among the rows that are shown, or -1. Exact only after `keepNumbered`. */
  index = -1;
  /** In a virtual list, its position among all rows, rendered or not. */
  virtualIndex: number | undefined = undefined;
  /** Made when `$index` or `$key` is first read, which in most lists is never. */
  #counters: Signal | undefined;

  constructor(owner: RowOwner, item: unknown, key: unknown, at: number) {
    super(owner.scope, owner, item);
    this.key = key;
    this.at = at;
  }

  setKey(key: unknown): void {
    this.key = key;
    this.#counters?.set(this.#count());
  }

  setPosition(at: number): void {
    if (at === this.at) return;
    this.at = at;
    this.#counters?.set(this.#count());
  }

  setIndex(index: number): void {
    this.index = index;
    this.#counters?.set(this.#count());
  }

  setVirtualIndex(index: number | undefined): void {
    if (index === this.virtualIndex) return;
    this.virtualIndex = index;
    this.#counters?.set(this.#count());
  }

  /** A computed value that has read the row calls this before a handler uses it. */
  refresh(): void {
    this.block.refresh();
  }

  override find(name: string): Scope | undefined {
    const isOwn = this.block.names.includes(name) || isCounter(name);
    return isOwn ? this : this.parent!.find(name);
  }

  override placeOwn(path: Segments): Place {
    return { store: this.host.store, path, row: this };
  }

  override addressOwn(path: Segments): Address | undefined {
    const list = this.at >= 0 && !isCounter(path[0]) && this.block.address();
    return list ? below(below(list, ['', this.block.segmentOf(this)]), path) : undefined;
  }

  override readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    if (isCounter(path[0])) {
      this.block.keepNumbered();
      this.#counters ??= new Signal(this.#count());
      return this.#counters.read(['', ...path], reader, compared);
    }
    return reader ? this.read(path, reader, compared) : readMembers(this.block.latest(this), path);
  }

  #count(): unknown {
    return { $index: this.virtualIndex ?? this.index, $key: this.key ?? this.at };
  }
}

keepShape(new Row({ scope: SPECIMEN_SCOPE } as RowOwner, UNUSED, UNUSED, -1));
