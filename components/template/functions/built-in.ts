import { request } from '../../../src/addons/request.js';
import { StateError } from '../../../src/errors.js';
import type { Segments } from '../../../src/path/segments.js';
import type { Predicate, Updater } from '../../../src/store/types.js';
import { equal } from '../../../src/tree/equal.js';
import { langOf } from '../../features/controls/index.js';
import type { Callee } from '../../expression/index.js';
import { trackPending } from '../../reactivity/pending.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import type { Address } from '../scope.js';
import { uid } from '../uid.js';
import type { Watcher } from '../watcher.js';
import { currency, date, number, plural } from './formats.js';
import { historyOf } from '../../features/undo/history.js';
import { functions } from './table.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */

function format(fn: (lang: string | undefined, ...args: any[]) => unknown): Callee {
  return { call: (args, watcher) => fn(langOf((watcher as Watcher).element), ...args) };
}

/** A function that looks at a path. */
function query(fn: (address: Address, watcher: Watcher) => unknown): Callee {
  return {
    takesPath: true,
    call([path], watcher) {
      if (!path) throw new StateError('expression', 'A path is needed as the first argument.');
      return fn((watcher as Watcher).address(path as Segments), watcher as Watcher);
    },
  };
}

/** A function that changes the state at a path. */
function action(fn: (address: Address, ...args: any[]) => unknown): Callee {
  return {
    takesPath: true,
    call(args, context) {
      if (!context.assign) {
        throw new StateError('expression', 'Only a data-on handler can change state.');
      }
      return query((address) => fn(address, ...args.slice(1))).call(args, context);
    },
  };
}

function step(direction: 'undo' | 'redo'): Callee {
  return action((address) => {
    const { steps } = historyOf(address);
    if (steps) return steps[direction]();
    const problem = `"${address.path[0]}" has no history. Add "undoable" to its state element.`;
    throw new StateError('template', problem);
  });
}

function remove({ store, path }: Address, ...which: unknown[]): unknown {
  if (!which.length) return store.clear(path);
  const [match] = which;
  const predicate = typeof match === 'function' ? match : (item: unknown) => equal(item, match);
  return store.remove(path, predicate as Predicate);
}

function send({ store, path }: Address, url: string, options?: object): unknown {
  const answer = request(path, url, { ...options, store });
  trackPending(answer);
  return answer;
}

/** Adds the built-in functions, leaving alone any that the page has defined under their names. */
export function defineBuiltInFunctions(): void {
  functions.set({
    number: format(number),
    currency: format(currency),
    date: format(date),
    plural: format(plural),
    json: { call: ([value, indent]) => JSON.stringify(value, null, indent as number) },
    uid: { call: uid },
    status: query(({ store, path }, { reader }) =>
      reader ? statusSignal(store, path).get(reader) : store.status(path),
    ),
    canUndo: query((address, { reader }) => historyOf(address).field('canUndo', reader)),
    canRedo: query((address, { reader }) => historyOf(address).field('canRedo', reader)),
    add: action(({ store, path }, ...items) => store.add(path, ...items)),
    remove: action(remove),
    merge: action(({ store, path }, partial) => store.merge(path, partial)),
    update: action(({ store, path }, updater: Updater) => store.update(path, updater)),
    clear: action(({ store, path }) => store.clear(path)),
    reset: action(({ store, path }) => store.reset(path)),
    request: action(send),
    undo: step('undo'),
    redo: step('redo'),
    ...functions.value,
  });
}
