import { moveIn } from '../../../src/api/move.js';
import { StateError } from '../../../src/errors.js';
import type { Address, Callee, SharedWatcher } from '../../interop.js';
import type { Segments } from '../../../src/path/segments.js';
import type { Predicate, Updater } from '../../../src/store/types.js';
import { equal } from '../../../src/tree/equal.js';
import { readyState } from '../../reactivity/ready-state.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { langOf } from '../dom.js';
import { native } from '../native.js';
import { functions } from '../registry.js';
import { uid } from '../uid.js';
import { currency, date, number, plural } from './formats.js';
import { groupBy, range, sum } from './lists.js';
import { abs, ceil, floor, max, min, round } from './numbers.js';
import { matches } from './search.js';
import { addDays, today } from './days.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */

function format(fn: (lang: string | undefined, ...args: any[]) => unknown): Callee {
  return { call: (args, { element }) => fn(langOf(element), ...args) };
}

/**
 * A function of its arguments alone. It refuses none before the page has loaded, because a later
 * script may still define a function of the same name that takes other arguments.
 */
function pure(fn: (...args: any[]) => unknown): Callee {
  return {
    call(args, watcher) {
      try {
        return fn(...args);
      } catch (error) {
        if (!watcher.reader || readyState(watcher.reader) === 'complete') throw error;
      }
    },
  };
}

/** A function that has an effect, which a binding must not have. */
export function inHandler(name: string, call: Callee['call']): Callee {
  return {
    call(args, watcher) {
      if (watcher.assign) return call(args, watcher);
      throw new StateError('expression', `Only a data-on handler can call ${name}().`);
    },
  };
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

function emit([name, detail]: unknown[], { element, scope }: SharedWatcher): void {
  if (typeof name !== 'string' || !name) {
    throw new StateError('expression', "emit() needs an event's name, as in emit('picked', item).");
  }
  // A handler that has waited for a load may have outlasted its row.
  const target = native(element).isConnected ? native(element) : scope.host.element;
  target.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
}

export const CORE_FUNCTIONS: Record<string, Callee> = {
  number: format(number),
  currency: format(currency),
  date: format(date),
  plural: format(plural),
  json: { call: ([value, indent]) => JSON.stringify(value, null, indent as number) },
  uid: { call: uid },
  today: { call: (_, { reader }) => today(reader) },
  now: { call: () => new Date() },
  addDays: pure(addDays),
  round: pure(round),
  floor: pure(floor),
  ceil: pure(ceil),
  abs: pure(abs),
  min: pure(min),
  max: pure(max),
  sum: pure(sum),
  groupBy: pure(groupBy),
  range: pure(range),
  matches: pure(matches),
  confirm: inHandler('confirm', ([text]) => confirm(String(text ?? ''))),
  emit: inHandler('emit', emit),
  status: query(({ store, path }, { reader }) =>
    reader ? statusSignal(store, path).get(reader) : store.status(path),
  ),
  add: action(({ store, path }, ...items) => store.add(path, ...items)),
  remove: action(remove),
  move: action(({ store, path }, position: number) => moveIn(store, path, position)),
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
