import type { Path } from '../path/segments.js';
import { internalsOf } from '../interop.js';
import { moveIn } from './move.js';
import { getStore } from './registry.js';
import type { DefaultStore } from './typed.js';

type Method = Exclude<keyof DefaultStore, 'name'>;

/** Looks the store up at each call, as closing it makes way for a new one. */
function forward<M extends Method>(method: M): DefaultStore[M] {
  const call = (...args: unknown[]): unknown =>
    (getStore()[method] as (...args: unknown[]) => unknown)(...args);
  return call as DefaultStore[M];
}

/** The default store. The plain functions are its methods. */
export const store: DefaultStore = /* @__PURE__ */ getStore();

/** The value at a path, deeply frozen, or `undefined`. */
export const read: DefaultStore['read'] = /* @__PURE__ */ forward('read');

/** Replaces the value at a path; `undefined` deletes it. */
export const write: DefaultStore['write'] = /* @__PURE__ */ forward('write');

/** Changes a value atomically. The updater must be synchronous and pure: it may run again. */
export const update: DefaultStore['update'] = /* @__PURE__ */ forward('update');

/** Merges plain objects deeply; lists are replaced. */
export const merge: DefaultStore['merge'] = /* @__PURE__ */ forward('merge');

/** Appends to a list, creating it where it is missing. */
export const add: DefaultStore['add'] = (path: Path, ...items: unknown[]) =>
  internalsOf(getStore()).addAll(path, items);

/** Drops the matching list items or object entries. */
export const remove: DefaultStore['remove'] = /* @__PURE__ */ forward('remove');

/** Moves the list item at a path, so that it then stands at the given position. */
export const move: DefaultStore['move'] = (path: Path, position: number) =>
  moveIn(getStore(), path, position);

/** The items of a list that pass a test. Anything but a list has none. */
export const where: DefaultStore['where'] = /* @__PURE__ */ forward('where');

/** Deletes a value. Called with no argument, it empties the store and its database. */
export const clear: DefaultStore['clear'] = /* @__PURE__ */ forward('clear');

/** Gives a value its defaults, field by field. Whatever is there already stays. */
export const init: DefaultStore['init'] = /* @__PURE__ */ forward('init');

/** Goes back to what `init` gave: for one path, or for every key. */
export const reset: DefaultStore['reset'] = /* @__PURE__ */ forward('reset');

/** Whether there is a value at a path. */
export const has: DefaultStore['has'] = /* @__PURE__ */ forward('has');

/** The names below a path. With none, every key, stored ones included. */
export const keys: DefaultStore['keys'] = /* @__PURE__ */ forward('keys');

/** Applies the writes that a function makes together, or none of them. */
export const batch: DefaultStore['batch'] = /* @__PURE__ */ forward('batch');

/** Waits until all earlier writes are committed, and reads what other tabs have stored. */
export const flush: DefaultStore['flush'] = /* @__PURE__ */ forward('flush');

/** What is in memory now. The result keeps its identity until it changes. */
export const peek: DefaultStore['peek'] = /* @__PURE__ */ forward('peek');

/** Whether a value is loading, failed, saved and durable. */
export const status: DefaultStore['status'] = /* @__PURE__ */ forward('status');

/** Calls back whenever the status of a path changes. */
export const onStatus: DefaultStore['onStatus'] = /* @__PURE__ */ forward('onStatus');

/** What is in memory, how many subscriptions there are, and how the cache fares. */
export const stats: DefaultStore['stats'] = /* @__PURE__ */ forward('stats');

/** A handle with the operations relative to a path. */
export const at: DefaultStore['at'] = /* @__PURE__ */ forward('at');

/** Calls back once for each operation or batch that changed the value at a path. */
export const sub: DefaultStore['sub'] = /* @__PURE__ */ forward('sub');

/** Hears every change, as patches. */
export const onChange: DefaultStore['onChange'] = /* @__PURE__ */ forward('onChange');

/** Hears the errors that have no promise to reject. */
export const onError: DefaultStore['onError'] = /* @__PURE__ */ forward('onError');

/** Keeps keys in IndexedDB. A `*` in a name makes it a family of keys, as in `'doc-*'`. */
export const persistKey: DefaultStore['persistKey'] = /* @__PURE__ */ forward('persistKey');

/** Changes the size of the cache. */
export const configure: DefaultStore['configure'] = /* @__PURE__ */ forward('configure');

/** Saves what is pending and releases the default store. The next call makes a new one. */
export const close: DefaultStore['close'] = /* @__PURE__ */ forward('close');
