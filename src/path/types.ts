// Paths in the type system. A path is followed one segment at a time as it is written. Nothing
// lists all the paths of a type, so recursive types cost no more than flat ones.
import type { Id, Path, Segment } from './segments.js';

/** What a path is for: only `sub` takes wildcards, and a list's `length` cannot be written. */
export type Use = 'read' | 'write' | 'sub';

/** Values that are stored whole: no path leads into them. */
export type Leaf =
  | Id
  | bigint
  | undefined
  | Date
  | RegExp
  | Blob
  | ArrayBuffer
  | ArrayBufferView
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>;

/** Marks the members of a union that lack the wanted child. */
type Missing = { readonly missing: 'no such child' };

/** The value of a selector that has no quotes round it. */
type BareId<Text> = [Text, `${number}`] extends [`${number}`, Text]
  ? number
  : Text extends `${infer Value extends number | boolean | null}`
    ? Value
    : Text;

/** Splits off the name that `Text` starts with. */
type TakeName<Text> = Text extends `${infer Head}.${infer Tail}`
  ? Head extends `${infer Name}[${infer Bracket}`
    ? [Name, `[${Bracket}.${Tail}`]
    : [Head, `.${Tail}`]
  : Text extends `${infer Name}[${infer Bracket}`
    ? [Name, `[${Bracket}`]
    : [Text, ''];

/** Splits off the `[…]` that `Text` starts with, as `[segment, its text, the rest]`. */
type TakeBracket<Text> = Text extends `["${infer Name}"]${infer Rest}`
  ? [Name, `["${Name}"]`, Rest]
  : Text extends `['${infer Name}']${infer Rest}`
    ? [Name, `['${Name}']`, Rest]
    : Text extends `[${infer Inner}]${infer Rest}`
      ? Inner extends `${infer Field}=${infer Value}`
        ? Text extends `[${Field}="${infer Quoted}"]${infer After}`
          ? [Record<Field, Quoted>, `[${Field}="${Quoted}"]`, After]
          : Text extends `[${Field}='${infer Quoted}']${infer After}`
            ? [Record<Field, Quoted>, `[${Field}='${Quoted}']`, After]
            : [Record<Field, BareId<Value>>, `[${Inner}]`, Rest]
        : [Inner, `[${Inner}]`, Rest]
      : Missing;

type TakeSegment<Text, Done> = Text extends `[${string}`
  ? TakeBracket<Text>
  : Done extends ''
    ? TakeName<Text> extends [infer Name, infer Rest]
      ? [Name, Name, Rest]
      : never
    : Text extends `.${infer After}`
      ? TakeName<After> extends [infer Name extends string, infer Rest]
        ? [Name, `.${Name}`, Rest]
        : never
      : Missing;

/** Whether the selector `S` can match an item of this type. */
type Matches<Item, S> = unknown extends Item
  ? true
  : Item extends Leaf
    ? never
    : [keyof S, S] extends [keyof Item, Partial<Item>]
      ? true
      : never;

type ListChild<T extends readonly unknown[], S, U> = S extends number | `${number}`
  ? `${S}` extends keyof T
    ? T[`${S}`]
    : T[number]
  : [S, U] extends ['length', 'read' | 'sub']
    ? number
    : S extends object
      ? true extends Matches<T[number], S>
        ? T[number]
        : Missing
      : Missing;

type ObjectChild<T, S> = S extends '' | '__proto__' | object
  ? Missing
  : S extends keyof T
    ? T[S]
    : S extends `${infer N extends keyof T & number}`
      ? T[N]
      : `${S & number}` extends infer Name extends keyof T
        ? [Name] extends [never]
          ? Missing
          : T[Name]
        : Missing;

/** The child of each member of `T`. */
type Child<T, S, U> = T extends Leaf
  ? Missing
  : [S, U] extends ['*', 'sub']
    ? T[T extends readonly unknown[] ? number & keyof T : keyof T]
    : T extends readonly unknown[]
      ? ListChild<T, S, U>
      : ObjectChild<T, S>;

/** `[type]` where some member of `T` has the child. The other members give `undefined`. */
type ChildOrMissing<T, S, U, C = unknown extends T ? T : Child<T, S, U>> = unknown extends C
  ? [C]
  : [C] extends [Missing]
    ? Missing
    : [C extends Missing ? undefined : C];

/** The names that an editor can offer below `T`. */
type Names<T, U> = T extends Leaf
  ? never
  : T extends readonly unknown[]
    ? 0 | (U extends 'write' ? never : 'length')
    : { [K in keyof T]-?: string extends K ? never : K }[keyof T] & (string | number);

type Join<Done extends string, Name> = Name extends `${string}${'.' | '['}${string}`
  ? `${Done}["${Name}"]`
  : `${Done}${Done extends '' ? '' : '.'}${Name & (string | number)}`;

/** Gives `{ value }` for a good path, and for a bad one `{ instead }`: the good paths nearest it. */
type FollowText<T, Text, U, Done extends string = ''> =
  TakeSegment<Text, Done> extends [infer S, infer Taken extends string, infer Rest]
    ? (
        [Taken, U] extends ['*' | '.*' | '[*]', 'read' | 'write']
          ? Missing
          : ChildOrMissing<T, S, U>
      ) extends [infer C]
      ? Rest extends ''
        ? { value: C }
        : FollowText<C, Rest, U, `${Done}${Taken}`>
      : { instead: Exclude<Done, ''> | Join<Done, Names<T, U>> }
    : { instead: Exclude<Done, ''> };

type FollowList<T, List, U, Done extends Segment[] = []> = List extends readonly []
  ? { value: T }
  : List extends readonly [infer S extends Segment, ...infer Rest]
    ? ChildOrMissing<T, S, U> extends [infer C]
      ? FollowList<C, Rest, U, [...Done, S]>
      : { instead: readonly [...Done, Names<T, U>] }
    : { instead: never };

type Follow<T, P, U> = P extends string ? FollowText<T, P, U> : FollowList<T, P, U>;

type Checked<T, P, U> = P extends unknown
  ? Follow<T, P, U> extends { instead: infer Paths }
    ? Paths
    : P
  : never;

/**
 * The type of a path parameter: `P` where it leads somewhere in `T`, and otherwise the paths that
 * would, which the editor then offers and the error message lists.
 */
export type PathIn<T, P extends Path, U extends Use = 'read'> =
  // The bare `P` makes TypeScript read a list of segments as a tuple of literals.
  (P & readonly unknown[] & Checked<T, P, U>) | Checked<T, P, U>;

/** The type of the value that the path `P` leads to in `T`. */
export type ValueAt<T, P extends Path, U extends Use = 'read'> = P extends unknown
  ? Follow<T, P, U> extends { value: infer Value }
    ? Value
    : never
  : never;
