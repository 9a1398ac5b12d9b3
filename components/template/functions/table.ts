import { pageWide } from '../../../src/interop.js';
import { StateError } from '../../../src/errors.js';
import type { Callee } from '../../expression/index.js';
import { Signal } from '../../reactivity/signal.js';

/** The functions of expressions, by name. It is a source, so they may come after the markup. */
export const functions = pageWide('functions', new Signal<Record<string, Callee>>({}));

/** Makes functions available to every expression. Markup that is already there picks them up. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- markup gives arguments no type
export function defineFunctions(added: Record<string, (...args: any[]) => unknown>): void {
  const entries = Object.entries(added).map(([name, fn]): [string, Callee] => {
    if (typeof fn === 'function') return [name, { call: (args) => fn(...args) }];
    throw new StateError('value', `defineFunctions() needs a function for "${name}".`);
  });
  functions.set({ ...functions.value, ...Object.fromEntries(entries) });
}
