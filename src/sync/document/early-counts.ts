import { childOf, isPlainObject } from '../../tree/nodes.js';
import { fieldSegment, idOf, idSegment } from './names.js';
import type { Node } from './node.js';

/** The first item with each id. */
function itemsById(list: unknown): Map<unknown, unknown> {
  return new Map(Array.isArray(list) ? list.toReversed().map((item) => [idOf(item), item]) : []);
}

/**
 * Gives `value` without what a device has counted between its first `sync()` call and its first
 * join, and notes those counts in `steps`. `starts` are the values from which it may have started.
 * The first of them that has a counter counts.
 */
export function withoutEarlyCounts(
  node: Node,
  value: unknown,
  starts: unknown[],
  steps: Map<Node, number>,
): unknown {
  if (!node.rules.counters.length) return value;
  if (Array.isArray(value)) {
    const [own, ...lists] = [value, ...starts].map(itemsById);
    return value.map((item) => {
      const id = idOf(item);
      // Only an id says which item of the room is meant, and only for the first item that has it.
      if (id === undefined || own!.get(id) !== item) return item;
      const earlier = lists.flatMap((list) => list.get(id) ?? []);
      // In a new item, a counter's value is where counting starts.
      if (!earlier.length) return item;
      return withoutEarlyCounts(node.child(idSegment(id)), item, earlier, steps);
    });
  }
  if (isPlainObject(value)) {
    const fields = Object.entries(value).map(([name, field]) => {
      const earlier = starts.map((start) => childOf(start, name));
      return [name, withoutEarlyCounts(node.child(fieldSegment(name)), field, earlier, steps)];
    });
    return Object.fromEntries(fields);
  }
  const start = starts.find((known) => known !== undefined) ?? 0;
  if (!node.isCounter || !Number.isFinite(value) || !Number.isFinite(start)) return value;
  steps.set(node, (value as number) - (start as number));
  return start;
}
