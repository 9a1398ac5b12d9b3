import { StateError } from '../../src/errors.js';
import type { Segments } from '../../src/path/segments.js';
import type { Address, Callee, SharedWatcher } from '../interop.js';
import { readyState } from '../reactivity/ready-state.js';
import { functions } from './registry.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- markup gives arguments no type */

/**
 * A function of its arguments alone. It refuses none before the page has loaded, because a later
 * script may still define a function of the same name that takes other arguments.
 */
export function pure(fn: (...args: any[]) => unknown): Callee {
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

/** Makes functions available to every expression. Markup that is already there picks them up. */
export function defineFunctions(added: Record<string, (...args: any[]) => unknown>): void {
  const entries = Object.entries(added).map(([name, fn]): [string, Callee] => {
    if (typeof fn === 'function') return [name, { call: (args) => fn(...args) }];
    throw new StateError('value', `defineFunctions() needs a function for "${name}".`);
  });
  functions.set({ ...functions.value, ...Object.fromEntries(entries) });
}

/** A value that is not there yet formats as nothing, not as "NaN" or the first day of 1970. */
export function isMissing(value: unknown): boolean {
  return value == null || value === '' || Number.isNaN(value);
}
