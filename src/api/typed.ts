import type { Path } from '../path/segments.js';
import type { Leaf, PathIn, ValueAt } from '../path/types.js';
import type { PersistOptions } from '../store/persist-options.js';
import type {
  Notice,
  Status,
  StoreControls,
  SubOptions,
  Unsubscribe,
  UntypedStore,
  Updater,
  ValueOperations,
  WriteResult,
} from '../store/types.js';

/**
 * The keys of the default store. Augment it, and the plain functions check their paths and values:
 *
 * ```ts
 * declare module 'statekeep' {
 *   interface StateSchema {
 *     user: { name: string };
 *   }
 * }
 * ```
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users fill it in
export interface StateSchema {}

/**
 * Switches for the types. Augment it with `adapters: true`, and `StateController`, `watch`,
 * `useKey`, `persistKey` and `sync` check their paths against {@link StateSchema} too.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users fill it in
export interface TypeOptions {}

/** `Key`, if it is a key of `State` or a family, or if {@link TypeOptions} asks for no checks. */
export type KeyIn<State, Key> = TypeOptions extends { adapters: true }
  ? [keyof State] extends [never]
    ? Key
    : string extends Key
      ? Key
      : Key extends keyof State | `${string}*${string}` | readonly unknown[]
        ? Key
        : keyof State
  : Key;

/** The keys among the arguments of `persistKey`. TypeScript infers `Key` from the options too. */
type KeyName<State, Key> = KeyIn<State, Key> & string;

/** What `merge` and `init` take: objects may lack fields at any depth, and lists come whole. */
type DeepPartial<T> = T extends Leaf | readonly unknown[]
  ? T
  : { [K in keyof T]?: DeepPartial<T[K]> };

type Item<T> = unknown extends T ? T : T extends readonly (infer I)[] ? I : never;

/** A list's items or an object's values. */
type Member<T> = unknown extends T
  ? T
  : T extends Leaf
    ? never
    : T extends readonly (infer I)[]
      ? I
      : T[keyof T];

type MemberName<T> = unknown extends T
  ? number | string
  : T extends readonly unknown[]
    ? number
    : string;

type EntryTest<T> = (value: Member<T>, indexOrName: MemberName<NonNullable<T>>) => unknown;
type ItemTest<T> = (value: Item<T>, index: number) => unknown;

/** Conditional only so that it is resolved first: the result of `() => 'dark'` then stays a literal. */
type UpdaterAt<T, P extends Path> = [P] extends [Path] ? Updater<ValueAt<T, P>> : never;

type WritePromise<T> = Promise<WriteResult<T>>;

/** The operations on paths into a `T`. */
export interface TypedOperations<T> {
  /** The value at `path`, deeply frozen. */
  read<const P extends Path>(path: PathIn<T, P>): Promise<ValueAt<T, P>>;
  /** Replaces the value at `path`; `undefined` deletes it. */
  write<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    value: ValueAt<T, P> | undefined,
  ): WritePromise<ValueAt<T, P>>;
  /** Changes a value atomically. `updater` must be synchronous and pure: it may run again. */
  update<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    updater: UpdaterAt<T, P>,
  ): WritePromise<ValueAt<T, P>>;
  /** Merges plain objects deeply; lists are replaced. */
  merge<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    partial: DeepPartial<ValueAt<T, P>>,
  ): WritePromise<ValueAt<T, P>>;
  /** Appends to a list, creating it where it is missing. */
  add<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    ...items: Item<ValueAt<T, P>>[]
  ): WritePromise<Item<ValueAt<T, P>>[]>;
  /** Drops the matching list items or object entries. */
  remove<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    predicate: EntryTest<ValueAt<T, P>>,
  ): WritePromise<Member<ValueAt<T, P>>[]>;
  /** Moves the list item at `path`, so that it then stands at `position`. */
  move<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    position: number,
  ): WritePromise<ValueAt<T, P>>;
  /** The items of a list that pass a test. Anything but a list has none. */
  where<const P extends Path>(
    path: PathIn<T, P>,
    predicate: ItemTest<ValueAt<T, P>>,
  ): Promise<Item<ValueAt<T, P>>[]>;
  /** Deletes a value. Called with no argument, it empties the store and its database. */
  clear<const P extends Path>(path?: PathIn<T, P, 'write'>): WritePromise<undefined>;
  /** Gives a value its defaults, field by field. Whatever is there already stays. */
  init<const P extends Path>(
    path: PathIn<T, P, 'write'>,
    defaults: DeepPartial<ValueAt<T, P>>,
  ): WritePromise<ValueAt<T, P>>;
  /** Goes back to what `init` or `initial` gave: for one path, or for every key. */
  reset<const P extends Path>(
    path?: PathIn<T, P, 'write'>,
  ): WritePromise<ValueAt<T, P> | undefined>;
  /** Whether there is a value at `path`. */
  has<const P extends Path>(path: PathIn<T, P>): Promise<boolean>;
  /** The names below `path`. With none, every key, stored ones included, without loading them. */
  keys<const P extends Path>(path?: PathIn<T, P>): Promise<string[]>;
  /** What is in memory now. The result keeps its identity until it changes. */
  peek<const P extends Path>(path: PathIn<T, P>): ValueAt<T, P> | undefined;
  /** Whether the value is loading, failed, saved and durable. */
  status<const P extends Path>(path: PathIn<T, P>): Status;
  /** Calls back whenever `status(path)` changes. */
  onStatus<const P extends Path>(
    path: PathIn<T, P>,
    callback: (status: Status) => void,
  ): Unsubscribe;
  /** Calls back once for each operation or batch that changed the value at `path`. */
  sub<const P extends Path>(
    path: PathIn<T, P, 'sub'>,
    callback: (notice: Notice<ValueAt<T, P, 'sub'>>) => void,
    options?: SubOptions<ValueAt<T, P, 'sub'>>,
  ): Unsubscribe;
  /** A handle with these operations relative to `path`. */
  at<const P extends Path>(path: PathIn<T, P>): TypedHandle<ValueAt<T, P>>;
}

/** Each operation with its path left out, meaning the handle's own value. */
export interface TypedOwnOperations<T> extends ValueOperations<T> {
  write(value: T | undefined): WritePromise<T>;
  merge(partial: DeepPartial<T>): WritePromise<T>;
  add(item: Item<T>): WritePromise<Item<T>[]>;
  /** A first item that is a string or a list would be taken for a path: give `''` before it. */
  add(first: '' | Exclude<Item<T>, Path>, ...items: Item<T>[]): WritePromise<Item<T>[]>;
  remove(predicate: EntryTest<T>): WritePromise<Member<T>[]>;
  where(predicate: ItemTest<T>): Promise<Item<T>[]>;
  init(defaults: DeepPartial<T>): WritePromise<T>;
}

/** Operations relative to a path that holds a `T`. Leave their path out for the value itself. */
export type TypedHandle<T> = TypedOperations<T> & TypedOwnOperations<T>;

/** A store whose paths and values are checked against `State`. */
export interface TypedStore<State>
  extends TypedOperations<State>, Omit<StoreControls, 'persistKey'> {
  /** Keeps keys in IndexedDB. A `*` in a name makes it a family of keys, as in `'doc-*'`. */
  persistKey<const Key extends string | PersistOptions>(
    ...keys: KeyName<State, Key>[] | [...keys: KeyName<State, Key>[], options: PersistOptions]
  ): void;
}

/** A store. Given a `State` it checks paths and values; without one it takes any. */
export type Store<State = unknown> = unknown extends State
  ? UntypedStore
  : [keyof State] extends [never]
    ? UntypedStore
    : TypedStore<State>;

/** The default store: typed by {@link StateSchema}, and untyped while that is empty. */
export type DefaultStore = Store<StateSchema>;
