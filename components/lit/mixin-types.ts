import type { StoreOption } from '../../src/addons/options.js';
import type { StateSchema } from '../../src/api/typed.js';
import type { Path } from '../../src/path/segments.js';
import type { PathIn, ValueAt } from '../../src/path/types.js';
import type { PersistOptions } from '../../src/store/persist-options.js';
import type { Status } from '../../src/store/types.js';

/** What a class says about its state, in `static stateProperties`. */
export interface StateProperties extends StoreOption {
  /** The path of the object that holds the fields. Leave it out to give each element a `stateKey`. */
  key?: Path;
  /** The fields to follow, each with the value that it has while the store has none. */
  state: object;
  /** Also gives those defaults to `init()`, which never overwrites. */
  init?: boolean;
  /** Persists the path's key, with these options if it is an object. */
  persist?: boolean | PersistOptions;
}

/** What `StateElement` adds to an element. */
export interface StateHost<Fields = object> {
  /** Overrides the class's `key` for this element. It may change at any time. */
  stateKey: Path | undefined;
  /** Whether the state is loading, failed, saved and durable. An element that reads it follows it. */
  readonly stateStatus: Status;
  /** Replaces the given fields in the store, all together, and keeps the others. */
  setState(fields: Partial<Fields>): Promise<void>;
  /**
   * Gets the new values of the fields that changed, once per microtask. The first call, on
   * connecting, has every field.
   */
  stateChanged(changed: Record<string, unknown>): void;
  connectedCallback(): void;
  disconnectedCallback(): void;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands it of a mixin
export type Constructor<T> = new (...args: any[]) => T;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as above
export type AbstractConstructor<T> = abstract new (...args: any[]) => T;

/** What `StateElement` adds to a class. `Fields` are those of a `stateProperties` argument. */
export interface StateElementClass<Fields = object> extends Constructor<
  StateHost<Fields> & Fields
> {
  stateProperties: StateProperties;
}

/** The schema is that of the default store, and says nothing of an element with no `key`. */
type HasSchema<P, Store> = [keyof StateSchema] extends [never]
  ? false
  : [P] extends [never]
    ? false
    : [Store] extends [undefined]
      ? true
      : false;

type ObjectAt<P extends Path> = NonNullable<ValueAt<StateSchema, P>>;

/** `stateProperties` as an argument, whose key and fields the schema checks. */
export interface TypedStateProperties<State, P extends Path, Store> extends Pick<
  StateProperties,
  'init' | 'persist'
> {
  key?: HasSchema<P, Store> extends true ? PathIn<StateSchema, P> : P;
  state: State &
    NoInfer<
      HasSchema<P, Store> extends true
        ? { [Name in keyof State]: Name extends keyof ObjectAt<P> ? ObjectAt<P>[Name] : never }
        : object
    >;
  store?: Store;
}

/** The types of the fields: the schema's, or else those of their defaults. */
export type FieldsOf<State, P extends Path, Store> =
  HasSchema<P, Store> extends true
    ? {
        [Name in keyof State & keyof ObjectAt<P>]:
          Exclude<ObjectAt<P>[Name], undefined> | (State[Name] & undefined);
      }
    : State;
