/*
 * Page translation and highlighters put nodes of their own in the place of ours. Those replacements are
 * left there, as taking them away would undo the translation. They move and go with their row, and
 * give way when their text has something new to show.
 */
import { OUTPUT } from './markers.js';
import { native, parentOf, removeNode } from './native.js';

const REPLACEMENTS = Symbol();
type Replaceable = Node & { [REPLACEMENTS]?: ChildNode[] };

/** The node of ours that each replacement has replaced. */
const originals = new WeakMap<Node, Node>();

/** Marks text that a binding writes to, so that its replacement is noticed. */
export function trackText(text: Replaceable): void {
  text[REPLACEMENTS] ??= undefined;
}

/** Whether `node` is bound text, or has replaced a node of ours. */
export function isTracked(node: Node): boolean {
  return REPLACEMENTS in node || originals.has(node);
}

export function originalOf(node: Node): Node {
  return originals.get(node) ?? node;
}

/** The nodes that are in the page for `node`: its replacements, or else itself. */
export function shownFor(node: Replaceable): ChildNode[] {
  return node[REPLACEMENTS] ?? [node as ChildNode];
}

/** Notes that `nodes` have taken the place of `lost`, which may itself be a replacement. */
export function noteReplacements(lost: Node, nodes: ChildNode[]): void {
  const original: Replaceable = originalOf(lost);
  original[REPLACEMENTS] = shownFor(original).flatMap((node) => (node === lost ? nodes : node));
  for (const node of nodes) {
    originals.set(node, original);
    if (node instanceof Element && node !== original)
      native(node).setAttribute(OUTPUT, 'replacement');
  }
}

/** Puts `text` back in the place of its replacements, if it has any. */
export function dropReplacements(text: Replaceable): void {
  const replacements = text[REPLACEMENTS];
  if (!replacements) return;
  text[REPLACEMENTS] = undefined;
  const others = replacements.filter((node) => node !== text && parentOf(node));
  if (others[0] && !text.parentNode) native(others[0]).before(text);
  others.forEach(removeNode);
}
