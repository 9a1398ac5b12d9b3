/*
 * What the markup of two loaded copies of the library shares. One copy's bindings and functions run
 * against the other's scopes and watchers, and the state elements of both nest. So no name in this
 * file may change. Members that are not listed here are private to their copy.
 */
import type { StateError } from '../src/errors.js';
import type { Progress } from '../src/interop.js';
import type { Segment, Segments } from '../src/path/segments.js';
import type { UntypedStore } from '../src/store/types.js';

/** On the prototype of every state element: a signal of its content's scope, once that is bound. */
export const HOST: unique symbol = Symbol.for('statekeep.host');
/** On the top nodes of a row or of conditional content: the scope that they were rendered in. */
export const SCOPE: unique symbol = Symbol.for('statekeep.scope');
/** On a state element whose attributes the markup around it has bound. */
export const ADOPTED: unique symbol = Symbol.for('statekeep.adopted');
/** On an element whose `value` is bound: that value, of which the DOM holds only the text. */
export const BOUND_VALUE: unique symbol = Symbol.for('statekeep.value');

/** On a computed object: its names in their intended order, as an object puts whole numbers first. */
export const ORDER: unique symbol = Symbol.for('statekeep.order');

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
  // A repeat of an older release has none of the rest.
  /** Its place in the markup. */
  readonly label?: string;
  followsEnd?(): boolean;
  /** Whether every row is to be rendered for the moment, as a form needs for a submit. */
  wantsAll?(): boolean;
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
  /** Has the next `pick` return to the top. An older release has neither this nor `wantsAll`. */
  rewind?(): void;
  dispose(): void;
}

/** What markup calls in a feature, once that is loaded. */
export interface Hooks {
  /** A state element stands in `root`, a document or a shadow root. This may be told repeatedly. */
  connected?(root: Node): void;
  /** A state element is about to read its markup, for the first time or after a morph. */
  prepare?(host: HTMLElement): void;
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
  /** `data-focus` has failed to focus `element`. */
  checkFocus?(element: Element): void;
  /** The markup at `label` shows a promise as text. */
  checkPromise?(host: SharedContext, label: string): void;
  /** The markup at `label` has read `path`, and found no value. */
  checkMissing?(watcher: SharedWatcher, path: Segments, label: string): void;
  /** A repeat has become `virtual`. */
  virtualize?(list: VirtualList): VirtualViewport;
}
