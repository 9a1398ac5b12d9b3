/*
 * Page translation and highlighters put nodes of their own in the place of ours. Those stand-ins are
 * left there, as taking them away would undo the translation. They move and go with their row, and
 * give way when their text has something new to show.
 */
import { OUTPUT } from './markers.js';
import { native, parentOf, removeNode } from './native.js';

const STAND_INS = Symbol();
type Replaceable = Node & { [STAND_INS]?: ChildNode[] };

/** The node that each stand-in stands for. */
const originals = new WeakMap<Node, Node>();

/** Marks text that a binding writes to, so that its replacement is noticed. */
export function trackText(text: Replaceable): void {
  text[STAND_INS] ??= undefined;
}

/** Whether `node` is bound text, or stands in for a node of ours. */
export function isTracked(node: Node): boolean {
  return STAND_INS in node || originals.has(node);
}

export function originalOf(node: Node): Node {
  return originals.get(node) ?? node;
}

/** The nodes that are in the page for `node`: its stand-ins, or else itself. */
export function shownFor(node: Replaceable): ChildNode[] {
  return node[STAND_INS] ?? [node as ChildNode];
}

/** Notes that `nodes` have taken the place of `lost`, which may itself be a stand-in. */
export function noteStandIns(lost: Node, nodes: ChildNode[]): void {
  const original: Replaceable = originalOf(lost);
  original[STAND_INS] = shownFor(original).flatMap((node) => (node === lost ? nodes : node));
  for (const node of nodes) {
    originals.set(node, original);
    if (node instanceof Element && node !== original) native(node).setAttribute(OUTPUT, 'stand-in');
  }
}

/** Puts `text` back in the place of its stand-ins, if it has any. */
export function dropStandIns(text: Replaceable): void {
  const standIns = text[STAND_INS];
  if (!standIns) return;
  text[STAND_INS] = undefined;
  const others = standIns.filter((node) => node !== text && parentOf(node));
  if (others[0] && !text.parentNode) native(others[0]).before(text);
  others.forEach(removeNode);
}
