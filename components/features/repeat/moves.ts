import { longestIncreasing } from '../../../src/tree/increasing.js';
import type { Block } from '../../template/content.js';
import { focusedNear, innermostFocus, suppressFocusEvents } from '../../template/focus.js';
import { native, parentOf } from '../../template/native.js';

type MovingParent = ParentNode & { moveBefore?(node: Node, next: Node): void };

/** Puts focus and caret back after `move`, and hides from the page that they were ever away. */
function keepingFocus(field: HTMLInputElement, move: () => void): void {
  const { selectionStart, selectionEnd, selectionDirection } = field;
  const selection = getSelection();
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection ?? ({} as Selection);
  const suppression = suppressFocusEvents();
  try {
    move();
    field.focus({ preventScroll: true });
    if (selectionStart != null) {
      field.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
    } else if (field.isContentEditable && anchorNode && focusNode) {
      selection!.setBaseAndExtent(anchorNode, anchorOffset, focusNode, focusOffset);
    }
  } finally {
    suppression.abort();
  }
}

/** Moves nodes in front of `next`, with their focus and caret. */
export function moveNodes(nodes: Node[], next: Node): void {
  const parent = native(parentOf(next) as MovingParent);
  const focused = focusedNear(next);
  for (const node of nodes) {
    const move = (): unknown => parent.insertBefore(node, next);
    if (parent.moveBefore && parent.isConnected && native(node).isConnected)
      parent.moveBefore(node, next);
    else if (!native(node).contains(focused)) move();
    else keepingFocus(innermostFocus(focused!) as HTMLInputElement, move);
  }
}

/** Empties a block in one call, if nothing but white space shares its parent. Says whether it did. */
export function emptyAtOnce({ start, end }: Block): boolean {
  const parent = native(end.parentNode!);
  if (start.previousElementSibling || end.nextElementSibling) return false;
  const kept: Node[] = [];
  for (let node: Node | null = start; node; node = node.previousSibling) kept.unshift(node);
  for (let node: Node | null = end; node; node = node.nextSibling) kept.push(node);
  parent.replaceChildren(...kept);
  return true;
}

/** Puts the nodes of a block back between its comments and in order, with the fewest moves. */
export function arrange({ start, end }: Block, nodes: Node[]): void {
  // A script has replaced all that was around the block, so its rows are shown nowhere.
  if (!end.parentNode) new DocumentFragment().append(end);
  const positions = new Map<Node, number>();
  for (const node of native(end.parentNode!).childNodes) {
    if (node === end) break;
    if (positions.size || node === start) positions.set(node, positions.size);
  }
  if (!positions.size) end.before(start);
  const stays = longestIncreasing(nodes.map((node) => positions.get(node) ?? -1));
  for (let i = nodes.length - 1; i >= 0; i--) {
    if (!stays[i]) moveNodes([nodes[i]!], nodes[i + 1] ?? end);
  }
}
