import { StateError } from '../../../src/errors.js';
import type { Address, Callee, SharedWatcher } from '../../../src/interop.js';
import type { Segments } from '../../../src/path/segments.js';
import type { Predicate, Updater } from '../../../src/store/types.js';
import { equal } from '../../../src/tree/equal.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { langOf } from '../dom.js';
import { functions } from '../registry.js';
import { uid } from '../uid.js';
import { currency, date, number, plural } from './formats.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */

function format(fn: (lang: string | undefined, ...args: any[]) => unknown): Callee {
  return { call: (args, { element }) => fn(langOf(element), ...args) };
}

/** A function that looks at a path. */
export function query(fn: (address: Address, watcher: SharedWatcher) => unknown): Callee {
  return {
    takesPath: true,
    call([path], watcher) {
      if (!path) throw new StateError('expression', 'A path is needed as the first argument.');
      return fn(watcher.address(path as Segments), watcher);
    },
  };
}

/** A function that changes the state at a path. */
export function action(fn: (address: Address, ...args: any[]) => unknown): Callee {
  return {
    takesPath: true,
    call(args, watcher) {
      if (!watcher.assign) {
        throw new StateError('expression', 'Only a data-on handler can change state.');
      }
      return query((address) => fn(address, ...args.slice(1))).call(args, watcher);
    },
  };
}

function remove({ store, path }: Address, ...which: unknown[]): unknown {
  if (!which.length) return store.clear(path);
  const [match] = which;
  const predicate = typeof match === 'function' ? match : (item: unknown) => equal(item, match);
  return store.remove(path, predicate as Predicate);
}

export const CORE_FUNCTIONS: Record<string, Callee> = {
  number: format(number),
  currency: format(currency),
  date: format(date),
  plural: format(plural),
  json: { call: ([value, indent]) => JSON.stringify(value, null, indent as number) },
  uid: { call: uid },
  status: query(({ store, path }, { reader }) =>
    reader ? statusSignal(store, path).get(reader) : store.status(path),
  ),
  add: action(({ store, path }, ...items) => store.add(path, ...items)),
  remove: action(remove),
  merge: action(({ store, path }, partial) => store.merge(path, partial)),
  update: action(({ store, path }, updater: Updater) => store.update(path, updater)),
  clear: action(({ store, path }) => store.clear(path)),
  reset: action(({ store, path }) => store.reset(path)),
};

/** Makes functions available to every expression. Markup that is already there picks them up. */
export function defineFunctions(added: Record<string, (...args: any[]) => unknown>): void {
  const entries = Object.entries(added).map(([name, fn]): [string, Callee] => {
    if (typeof fn === 'function') return [name, { call: (args) => fn(...args) }];
    throw new StateError('value', `defineFunctions() needs a function for "${name}".`);
  });
  functions.set({ ...functions.value, ...Object.fromEntries(entries) });
}
