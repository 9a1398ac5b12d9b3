/*
 * Finds out what other scripts have done to the children of an element that holds nodes of ours.
 * What nobody can see, such as a removed comment or merged text, is undone at once. What shows, such
 * as translated text or a dragged row, stays until there is something new to render.
 */
import { SCOPE } from '../../interop.js';
import { Binding } from '../../template/bindings/binding.js';
import { blockOf, fillerOf, type Filler } from '../../template/content.js';
import { OUTPUT } from '../../template/markers.js';
import { native, parentOf, removeNode } from '../../template/native.js';
import { isTracked, noteReplacements, originalOf, trackText } from '../../template/replacements.js';
import type { Scoped } from '../../template/scope.js';
import { isMarker } from '../../template/snapshot.js';

/** The text that rewritten text nodes had before. */
type OldTexts = Map<Node, string>;

function isOurs(node: Node): boolean {
  return isTracked(node) || isMarker(node) || !!fillerOf(node) || !!blockOf(node);
}

/** Rows do not mark their bound text as they render, so that is done when a script has been in one. */
function trackTextAround(parent: Node): void {
  let node: Scoped | null = parent;
  while (node && !node[SCOPE]) node = parentOf(node);
  for (let owned = node?.[SCOPE]?.owned; owned; owned = owned.nextOwned) {
    if (owned instanceof Binding && owned.node instanceof Text) trackText(owned.node);
  }
}

/** The children that `parent` had before `records`. */
function childrenBefore(parent: Node, records: MutationRecord[]): Set<ChildNode> {
  // Each record tells the neighbours of its nodes. `null` stands for the place before the first.
  const nextOf = new Map<Node | null, Node | null>();
  for (const { type, previousSibling, removedNodes, nextSibling } of records.toReversed()) {
    if (type !== 'childList') continue;
    let previous = previousSibling;
    for (const node of [...removedNodes, nextSibling]) {
      nextOf.set(previous, node);
      previous = node;
    }
  }
  const children = new Set<ChildNode>();
  const after = (node: Node | null): Node | null | undefined => {
    if (nextOf.has(node)) return nextOf.get(node);
    return node ? native(node).nextSibling : native(parent).firstChild;
  };
  for (let node = after(null); node && !children.has(node as ChildNode); node = after(node)) {
    children.add(node as ChildNode);
  }
  return children;
}

/** Repairs one run of children, in which `gained` now stand for `lost`, in front of `next`. */
function repairRun(
  parent: Node,
  lost: ChildNode[],
  gained: ChildNode[],
  next: Node | null,
  oldTexts: OldTexts,
): void {
  // Where an element of the page's own went too, a script has replaced the content on purpose.
  if (!lost.some(isOurs) || lost.some((node) => node instanceof Element && !isOurs(node))) return;
  const isBlank = (node: Node): boolean =>
    node instanceof Text && !(oldTexts.get(node) ?? node.data).trim();
  const content = lost.filter((node) => !(node instanceof Comment));
  const visible = content.length === gained.length ? content : content.filter((n) => !isBlank(n));
  const isMerged = content.length > gained.length && gained.some((node) => oldTexts.has(node));
  const replacements = new Map<Node, ChildNode[]>();

  if (isMerged || (gained.length && visible.length > 1 && visible.length !== gained.length)) {
    // No replacement can be told apart from the next, so the text is put back as it was.
    if (content.every((node) => node instanceof Text)) gained.forEach(removeNode);
    for (const node of lost) if (oldTexts.has(node)) node.nodeValue = oldTexts.get(node)!;
  } else {
    for (const [i, node] of visible.entries()) {
      const nodes = visible.length > 1 ? gained.slice(i, i + 1) : [...gained];
      if (!nodes.length && node instanceof Text && isOurs(node)) nodes.push(new Text());
      replacements.set(node, nodes);
      if (nodes.length && isOurs(node)) noteReplacements(node, nodes);
    }
  }
  for (const original of lost.toReversed()) {
    // A removed row comes back with the next render.
    const nodes = replacements.get(original) ?? (original instanceof Element ? [] : [original]);
    for (const node of nodes.toReversed()) {
      if (parentOf(node) !== parent) native(parent).insertBefore(node, next);
      next = node;
    }
  }
}

/** Repairs the children of `parent` after `records`, which concern those children alone. */
export function repairChildren(parent: Node, records: MutationRecord[]): void {
  const oldTexts: OldTexts = new Map();
  const removed = new Set<Node>();
  for (const { type, target, oldValue, removedNodes } of records.toReversed()) {
    if (type === 'characterData' && target instanceof Text) oldTexts.set(target, oldValue!);
    for (const node of removedNodes) removed.add(node);
  }
  trackTextAround(parent);
  if (![...removed, ...oldTexts.keys()].some(isOurs)) return;

  // The children that nothing has happened to divide the rest into runs. Moved ones are in none.
  const before = childrenBefore(parent, records);
  const isUntouched = (node: ChildNode): boolean =>
    before.has(node) && !removed.has(node) && !oldTexts.has(node) && parentOf(node) === parent;
  const runsOf = (
    nodes: Iterable<ChildNode>,
    belongs: (node: ChildNode) => boolean,
  ): Map<Node | null, ChildNode[]> => {
    const runs = new Map<Node | null, ChildNode[]>();
    let run: ChildNode[] = [];
    for (const node of nodes) {
      if (!isUntouched(node)) {
        if (oldTexts.has(node) || belongs(node)) run.push(node);
      } else if (run.length) {
        runs.set(node, run);
        run = [];
      }
    }
    return runs.set(null, run);
  };
  // A row from elsewhere, or a copy of one, replaces nothing.
  const isRow = (node: Node): boolean =>
    node instanceof Element && native(node).getAttribute(OUTPUT) === '';
  const gained = runsOf(native(parent).childNodes, (node) => !before.has(node) && !isRow(node));
  for (const [next, lost] of runsOf(before, (node) => !parentOf(node))) {
    repairRun(parent, lost, gained.get(next) ?? [], next, oldTexts);
  }
}

/** The condition or repeat that `node` is a top node or the end of. */
export function fillerFor(node: Node): Filler | undefined {
  return fillerOf(node) ?? fillerOf(blockOf(originalOf(node))?.end ?? node);
}
