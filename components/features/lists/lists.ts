import { StateError } from '../../../src/errors.js';
import { isPlainObject, typeOf } from '../../../src/tree/nodes.js';
import { memberOf } from '../../expression/members.js';
import { ORDER } from '../../interop.js';
import { isMissing } from '../../template/callee.js';

const MAX_RANGE = 100_000;

type Picker = (item: unknown, index: number) => unknown;

/** The items of a list, or the values of an object. */
function itemsOf(list: unknown, caller: string): readonly unknown[] {
  if (Array.isArray(list)) return list;
  if (list == null || isPlainObject(list)) return Object.values(list ?? {});
  throw new StateError('expression', `${caller}() needs a list, and got a ${typeOf(list)}.`);
}

/** An arrow function, or the name of a field. */
function pickerOf(pick: unknown, caller: string): Picker {
  if (typeof pick === 'function') return pick as Picker;
  if (typeof pick === 'string') return (item) => memberOf(item, pick);
  throw new StateError('expression', `${caller}() needs a function such as x => x.amount.`);
}

export function sum(list: unknown, pick: unknown = (item: unknown) => item): number {
  const items = itemsOf(list, 'sum');
  const picker = pickerOf(pick, 'sum');
  let total = 0;
  for (let i = 0; i < items.length; i++) {
    const value = picker(items[i], i);
    const amount = Number(value);
    if (!Number.isNaN(amount)) total += amount;
    else if (!isMissing(value)) {
      const problem = `sum() needs numbers, and item ${i} gives "${String(value)}".`;
      throw new StateError('expression', `${problem} Pick a field, as in x => x.amount.`);
    }
  }
  return total;
}

/** Items for which `pick` gives nothing are in the group `''`. */
export function groupBy(list: unknown, pick: unknown): Record<string, unknown[]> {
  const items = itemsOf(list, 'groupBy');
  const picker = pickerOf(pick, 'groupBy');
  // Engines find a field by a name quicker than a Map finds an equal text.
  const groups = Object.create(null) as Record<string, unknown[]>;
  const names: string[] = [];
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    const value = picker(item, i) ?? '';
    const name = typeof value === 'string' ? value : String(value);
    if ((groups[name] ??= []).push(item) === 1) names.push(name);
  }
  return Object.defineProperty({ ...groups }, ORDER, { value: names });
}

/** `range(n)` is 0 to n - 1. `range(from, to)` includes both ends. */
export function range(...ends: unknown[]): number[] {
  if (ends.some(isMissing)) return [];
  const [first, second] = ends.map(Number) as [number, number?];
  const [from, length] = second === undefined ? [0, first] : [first, second - first + 1];
  if (length > MAX_RANGE) {
    throw new StateError('limit', `range() gives at most ${MAX_RANGE} numbers, not ${length}.`);
  }
  return Array.from({ length }, (_, i) => from + i);
}
