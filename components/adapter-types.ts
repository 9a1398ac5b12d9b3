/* eslint-disable @typescript-eslint/no-explicit-any -- an unchecked value has no known type */
// How the Lit and React adapters take their types from `StateSchema`, once `TypeOptions` says so.
import type { StoreOption } from '../src/addons/options.js';
import type { StateSchema, TypeOptions } from '../src/api/typed.js';
import type { Path } from '../src/path/segments.js';
import type { PathIn, ValueAt } from '../src/path/types.js';

type IsChecked = TypeOptions extends { adapters: true } ? true : false;

/** The default of an adapter's type parameter, where the caller has not named the value's type. */
export type Unnamed = IsChecked extends true ? never : any;

/** The schema is that of the default store, and a caller who names the type needs none. */
type UsesSchema<T, Store> = [T, Store] extends [never, undefined] ? true : false;

/** The type of an adapter's path parameter. */
export type AdapterPath<T, P extends Path, Store> = IsChecked extends true
  ? UsesSchema<T, Store> extends true
    ? PathIn<StateSchema, P>
    : Path
  : Path;

/** The type of the value that an adapter follows. */
export type AdapterValue<T, P extends Path, Store> = IsChecked extends true
  ? [T] extends [never]
    ? [UsesSchema<T, Store>, string extends P ? false : true] extends [true, true]
      ? ValueAt<StateSchema, P>
      : any
    : T
  : T;

/** An adapter's options, which tell `Store` unless the caller has named the value's type. */
export type AdapterOptions<Store> = IsChecked extends true
  ? { store?: Store } | StoreOption
  : StoreOption;

/** `Type` where the adapters are checked, and otherwise nothing. */
export type IfChecked<Type> = IsChecked extends true ? Type : never;
