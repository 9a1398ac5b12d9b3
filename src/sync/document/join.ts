import { equal } from '../../tree/equal.js';
import { childOf, setChild, type Fields } from '../../tree/nodes.js';
import { canTravel, DELETED, kindOf } from './cells.js';
import { contentIds, takerByContent } from './hidden-ids.js';
import { fieldSegment, idOf, idSegment, isIdSegment } from './names.js';
import type { Node } from './node.js';

// A device's first join. The device and the room have no common past, so a difference between them
// is no edit. The device adds what the room lacks and has not deleted, and gives way elsewhere.

/** The value that results where `node` shows the room's, and the device has `own`. */
export function joined(node: Node, own: unknown, defaults: unknown): unknown {
  if (own === undefined) return node.value;
  if (!node.isShown) return node.cell && canTravel(own) ? undefined : own;
  if (equal(own, defaults)) return node.value;
  const kind = kindOf(own);
  if (kind === 'leaf' || kind !== kindOf(node.value)) return node.isEdited ? node.value : own;
  if (kind === 'object') return joinedFields(node, own as Fields, defaults);
  return joinedItems(node, own as unknown[], Array.isArray(defaults) ? defaults : []);
}

function joinedFields(node: Node, own: Fields, defaults: unknown): Fields {
  const fields = { ...(node.value as Fields) };
  for (const name of Object.keys(own)) {
    if (name === 'id' && isIdSegment(node.segment)) continue;
    const value = joined(node.child(fieldSegment(name)), own[name], childOf(defaults, name));
    if (value !== undefined) setChild(fields, name, value);
  }
  // The device has deleted a field from a default item.
  for (const name of kindOf(defaults) === 'object' ? Object.keys(defaults as Fields) : []) {
    if (!Object.hasOwn(own, name) && !node.child(fieldSegment(name)).isEdited) delete fields[name];
  }
  return fields;
}

/** The node of each item: the one with its id, or with its content, or the one that it once had. */
function nodesOf(list: Node, items: readonly unknown[]): Map<Node, unknown> {
  const hidden = list.items!.filter((item) => !isIdSegment(item.segment));
  const take = takerByContent(hidden, (item) => item.value);
  const nextId = contentIds();
  const taken = new Set<Node | undefined>();
  const found = items.map((item) => {
    const id = idOf(item);
    let node = id === undefined ? undefined : list.child(idSegment(id));
    if (!node || taken.has(node)) node = take(item);
    taken.add(node);
    return node;
  });
  // Only now is it known which of the nodes that once had an item's content are left.
  const nodes = new Map<Node, unknown>();
  items.forEach((item, at) => {
    let node = found[at];
    while (!node) {
      const former = list.child(nextId(item));
      if (!taken.has(former)) node = former;
    }
    nodes.set(node, item);
  });
  return nodes;
}

function joinedItems(list: Node, own: unknown[], defaults: unknown[]): unknown[] {
  const owned = nodesOf(list, own);
  const given = nodesOf(list, defaults);
  const shown = list.items!;
  // The order of a list that holds only defaults is no more than a default itself.
  const order = new Set(list.isEdited ? [...shown, ...owned.keys()] : [...owned.keys(), ...shown]);
  return [...order].flatMap((node) => {
    const item = owned.get(node);
    if (!node.isShown) {
      const isDefault = given.has(node) && equal(item, given.get(node));
      // A deleted item has its mark, or else a write that won against the mark and no position.
      return node.real || node.default === DELETED || isDefault ? [] : [item];
    }
    if (!owned.has(node)) return given.has(node) && !node.isEdited ? [] : [node.value];
    return [joined(node, item, given.get(node))];
  });
}
