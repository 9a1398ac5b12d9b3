/*
 * All that two loaded copies of the library share. A page can hold a released copy beside this
 * one, in either order, and whichever loads first makes the stores and the elements. So no name in
 * this file may change, and neither may the members of what it stands for.
 */
import type { StateError } from './errors.js';
import type { Path, Segment, Segments } from './path/segments.js';
import type { DatabaseTransaction, Work } from './persistence/database/transaction.js';
import type { LogName } from './persistence/log/format.js';
import type { Log } from './persistence/log/log.js';
import type { Declaration, MarkupOptions, Stored } from './store/persist-options.js';
import type { ExactPatch } from './tree/patch.js';
import type {
  AnyStore,
  Change,
  Status,
  Unsubscribe,
  UntypedStore,
  WriteResult,
} from './store/types.js';

/**
 * Goes up with each release that adds a member here. Code that needs the new member checks the
 * `version` of the object that it was given. Objects of the first release have none.
 */
export const INTEROP_VERSION = 2;

/** The page's one value of this name: the first that any copy gives. */
export function pageWide<T>(name: 'stores' | 'getStore' | 'pending' | MarkupTable, value: T): T {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(`statekeep.${name}`)] ??= value) as T;
}

/** A table that an add-on keeps for a store. Every copy gets the same one. */
export function sharedMap<T>(
  store: AnyStore,
  name: 'derived' | 'readers' | 'loads' | 'refreshers' | 'histories' | 'historyClears',
): Map<string, T> {
  const tables = internalsOf(store) as unknown as Record<symbol, Map<string, T>>;
  return (tables[Symbol.for(`statekeep.${name}`)] ??= new Map());
}

/**
 * Hears a change without being handed the value, which would cost a copy of a large collection on
 * the next write. `patches` are those of one operation or batch, in order, with paths relative to
 * the observed one. They are `undefined` where the value may have been replaced as a whole.
 */
export type Observer = (patches: readonly ExactPatch[] | undefined) => void;

/** The part of a status that something other than storage can drive. */
export interface Progress {
  loading: boolean;
  error: StateError | undefined;
}

/** Control over a read-only key. */
export interface Claim {
  /** Stores the value (copied and diffed, as by `write`) and lets waiting reads go on. */
  set(value: unknown): void;
  /** Reports the key as loading; reads wait until `set` or `fail`. */
  wait(): void;
  /** Shows `error` in the key's status, and rejects reads with it until the next `set`. */
  fail(error: StateError): void;
  /** Makes the key an ordinary one again. It keeps its last value. */
  release(): void;
}

/**
 * Hears of the keys that any tab has written; `undefined` stands for all. With `commit`, this tab is
 * still writing them, and may yet fail. The watcher can then share that transaction.
 */
export type DiskWatcher = (keys?: readonly string[], commit?: DatabaseTransaction) => void;

/** A store's database, for sync. It came with version 2. */
export interface SharedDisk {
  /** One transaction, in line with the commits. Where IndexedDB is refused, it gives `undefined`. */
  transact<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T | undefined>;
  /** A log that has read nothing yet. */
  openLog(key: string, name: LogName): Log;
  /** Saves and reads a key that is in use. */
  refresh(key: string): Promise<void>;
  /** Tells the other tabs, and this tab's watchers, that a key in use has something new. */
  announce(key: string): void;
  /** Brings what `transaction` has committed to a key into memory, and tells the other tabs. */
  takeIn(key: string, transaction: DatabaseTransaction): Promise<void>;
  /** Each stops one sync. They are called as soon as this tab clears or resets the whole store. */
  readonly syncs: Set<() => void>;
  readonly watchers: Set<DiskWatcher>;
}

/** What sync needs of a store. It came with version 2. */
export interface SyncHooks {
  /** `undefined` where the store runs in memory. */
  readonly disk: SharedDisk | undefined;
  /** The keys that refuse writes. They can still be cleared, and get defaults. */
  readonly readOnly: Set<string>;
  defaultsOf(key: string): unknown;
}

/** What the library's own elements and add-ons need of a store beyond its public methods. */
export interface Internals {
  readonly version?: number;
  /** `peek` for a path that is already checked. It starts no load but that of an instant key. */
  get(path: Segments): unknown;
  /**
   * Subscribes an observer: it loads the key, keeps it in memory and counts in `stats()`.
   * Observers hear straight after a change, before any subscriber, and also hear a reload after
   * eviction. They only take note; to write in answer, they use `defer`.
   */
  observe(path: Segments, observer: Observer): Unsubscribe;
  /** `onChange`, but heard when observers hear: before any subscriber can act on the change. */
  observeChanges(observer: (change: Change) => void): Unsubscribe;
  /** Runs `task` when every observer has heard the present change, before any subscriber does. */
  defer(task: () => void): void;
  /** Makes `key` read-only for all but the holder of the claim. Throws if it is taken or persisted. */
  claim(key: string): Claim;
  isClaimed(key: string): boolean;
  /** Adds to the status of `path` and of all below it; `undefined` takes that back. */
  setProgress(path: Segments, progress: Progress | undefined): void;
  /** How `key` is persisted, if it is. It starts no load. */
  declarationOf(key: string): Declaration | undefined;
  /** Persists `key`, with these options on top of any that a script gives it. Since version 2. */
  persistWith?(key: string, options: MarkupOptions): void;
  /** What a read of `key` would do now: answer (`true`), wait (`false`) or reject. */
  readiness(key: string): boolean | StateError;
  /** `status` for a path that is already checked. It starts no load. */
  statusOf(path: Segments): Status;
  /** How many subscribers and observers there are at or below `key`. */
  subscribersOf(key: string): number;
  /** `add`, for more items than a call can spread twice. */
  addAll(path: Path, items: unknown[]): Promise<WriteResult>;
  /** Like `update`, but `change` gets the frozen value itself, and `undefined` deletes. */
  transform(path: Segments, change: (value: unknown) => unknown): Promise<unknown>;
  /** Call inside a `transform`: runs `task` if its batch is taken back. It came with version 2. */
  onRollback?(task: () => void): void;
  /** Gives `label` to the changes of all operations that `calls` makes, whenever they apply. */
  labelled<T>(label: string, calls: () => T): T;
  /** What is on disk under a key, read without declaring it or keeping it in memory. */
  readStored(key: string): Promise<Stored | undefined>;
  forSync?(): SyncHooks;
  /** Aborts when the store closes. */
  readonly closed: AbortSignal;
  /** Gives an error to the `onError` listeners, or to the console. */
  report(error: StateError): void;
}

/** Where a store keeps its {@link Internals}. */
export const INTERNALS: unique symbol = Symbol.for('statekeep.internals');

export function internalsOf(store: AnyStore): Internals {
  return (store as AnyStore & { [INTERNALS]: Internals })[INTERNALS];
}

/*
 * Markup. One copy's bindings and functions run against the other's scopes and watchers, and the
 * state elements of both nest. Members that are not listed here are private to their copy.
 */

/** The signals that hold what features register. The last three came with version 2. */
type MarkupTable = 'bindings' | 'functions' | 'attributes' | 'blocks' | 'hooks';

/** On the prototype of every state element: a signal of its content's scope, once that is bound. */
export const HOST: unique symbol = Symbol.for('statekeep.host');
/** On the top nodes of a row or of conditional content: the scope that they were rendered in. */
export const SCOPE: unique symbol = Symbol.for('statekeep.scope');
/** On a state element whose attributes the markup around it has bound. */
export const ADOPTED: unique symbol = Symbol.for('statekeep.adopted');
/** On an element whose `value` is bound: that value, of which the DOM holds only the text. */
export const BOUND_VALUE: unique symbol = Symbol.for('statekeep.value');

/** Something that reads signals, and is woken when what it read has changed. */
export interface Reader {
  /** Its latest read. The earlier ones follow through `sibling`. */
  links: Link | undefined;
  /** Set when it read a value that is missing because it is still loading. */
  waiting: boolean;
  wake(): void;
}

/** One read of a signal. It is in two linked lists, the signal's and the reader's. */
export interface Link {
  readonly source: SharedSignal;
  readonly reader: Reader;
  readonly path: readonly Segment[];
  readonly compared: unknown;
  readonly sibling: Link | undefined;
  previous: Link | undefined;
  next: Link | undefined;
}

export interface SharedSignal<T = unknown> {
  value: T;
  readers: Link | undefined;
  get(reader: Reader | undefined, compared?: unknown): T;
  field<Name extends keyof T & string>(name: Name, reader: Reader | undefined): T[Name];
  read(path: readonly Segment[], reader: Reader | undefined, compared?: unknown): unknown;
  set(value: T): void;
  unread(): void;
}

/** A path in a store. */
export interface Address {
  readonly store: UntypedStore;
  readonly path: Segments;
}

/** Where a path leads once aliases are resolved: into a store, or into the item of a `row`. */
export interface Place extends Address {
  readonly row?: SharedScope;
}

/** Something that lives as long as a scope's content. Its scope chains it through `nextOwned`. */
export interface Owned {
  readonly nextOwned: Owned | undefined;
  dispose(): void;
}

export interface SharedScope {
  readonly parent: SharedScope | undefined;
  readonly host: SharedContext;
  readonly rank: number;
  /** Only on a row or conditional content. */
  readonly block?: { readonly end: Comment };
  owned: Owned | undefined;
  alive: boolean;
  find(name: string): SharedScope | undefined;
  placeOwn?(path: Segments, reader: Reader | undefined): Place | undefined;
  addressOwn?(path: Segments): Address | undefined;
  readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown;
  onDispose(dispose: () => unknown): void;
}

/** What bindings need of the state element that they stand in. */
export interface SharedContext {
  readonly element: HTMLElement;
  readonly store: UntypedStore;
  readonly refs: Record<string, Element>;
  /** Whether the element is a clone, or was restored from its `outerHTML`. */
  readonly restored: boolean;
  /** The names that the shorthand looks for, as regular expressions. */
  words: readonly string[];
  /** Where the element's `key` leads. */
  readonly place: SharedSignal<Place | undefined>;
  readonly status: SharedSignal<Progress>;
  /** Reports a mistake once, however many rows make it. Our code calls it through `reportOnce`. */
  complain(error: StateError): void;
  /** Writes to the console, once. */
  warn(message: string): void;
  report(error: StateError): void;
  /** Since version 2. Called before a watcher runs, which may change the page. */
  beforeRender?(): void;
  /** Notes that something has rendered, so that the element fires `updated`. */
  touch(): void;
}

/** What functions and attribute effects need of the watcher that runs them. */
export interface SharedWatcher extends Reader {
  readonly scope: SharedScope;
  readonly element: Element;
  readonly reader: Reader | undefined;
  readonly alive: boolean;
  address(path: Segments): Address;
  fail(error: unknown): void;
  /** Only a handler has this. */
  assign?(path: Segments, value: unknown): void;
}

/** A function that an expression can call. In markup, its context is the watcher that runs it. */
export interface Callee<Context = SharedWatcher> {
  /** Whether its first argument is a path, which it gets instead of the value there. */
  takesPath?: boolean;
  call(args: unknown[], context: Context): unknown;
}

/** One `data-*` attribute, as the markup has it. */
export interface Directive {
  readonly element: Element;
  /** What follows the name of a family, as `href` does in `data-attr-href`. */
  readonly name: string;
  readonly source: string;
  /** Its place in the markup, for messages. */
  readonly label: string;
}

export interface VirtualRow {
  /** Its top nodes. */
  nodes(): ChildNode[];
}

/** What the `virtual` feature needs of a repeat. An index counts all rows, rendered or not. */
export interface VirtualList {
  /** The comments around the rows. */
  readonly block: { readonly start: Comment; readonly end: Comment };
  /** Asks for a render. */
  wake(): void;
  /** The index that a rendered row has now, or -1 if it is to go. */
  indexOf(row: VirtualRow): number;
  /** The index of the row with the focus, or -1. */
  focusedIndex(): number;
}

/** A row to scroll to. */
export interface Reveal {
  readonly index: number;
  readonly options: ScrollIntoViewOptions | undefined;
}

/** Decides which rows of a virtual list are rendered. Each render calls `pick`, then `measure`. */
export interface VirtualViewport {
  /** The indexes to render, in order. `estimate` is the height of a row. */
  pick(count: number, estimate: number | undefined, reveal: Reveal | undefined): number[];
  /** The rows for those indexes are in the page. */
  measure(rows: readonly VirtualRow[]): void;
  dispose(): void;
}

/** What markup calls in a feature, once that is loaded. */
export interface Hooks {
  /** A state element stands in `root`, a document or a shadow root. This may be told repeatedly. */
  connected?(root: Node): void;
  /** A binding has set the `value` of `element`. */
  valueBound?(element: Element): void;
  /** A morph of `host` is about to begin. One that starts further inside is not announced. */
  beforeMorph?(host: Element): void;
  /** `host` has read what a morph wrote. `displaced` tells the nodes that the morph removed or moved. */
  afterMorph?(host: Element, displaced: (node: Node) => boolean): void;
  /** The value that `element` would store, for `$value`. */
  valueOfControl?(element: Element): unknown;
  /** The warnings about the attributes of an element that is being compiled. */
  checkAttributes?(element: Element): string[];
  /** A template has rendered `element`, which has `autofocus`. It may not be in the page yet. */
  checkAutofocus?(element: Element, host: SharedContext): void;
  /** A binding gives `text` to a style property of `element`. */
  checkStyle?(element: Element, property: string, text: string): void;
  /** The markup at `label` has read `path`, and found no value. */
  checkMissing?(watcher: SharedWatcher, path: Segments, label: string): void;
  /** A repeat has become `virtual`. */
  virtualize?(list: VirtualList): VirtualViewport;
}

/** An entry of the `histories` table: the undo history of a key, which its elements share. */
export interface SharedHistory extends SharedSignal<{ canUndo: boolean; canRedo: boolean }> {
  steps: Record<'undo' | 'redo' | 'canUndo' | 'canRedo' | 'stop', () => unknown> | undefined;
  /** How many elements keep it. */
  users: number;
  /** Sets the signal from `steps`. */
  look(): void;
}
