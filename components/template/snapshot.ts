/*
 * Brings a copy of a rendered element back to its markers alone. A copy that went through HTML text
 * may have lost its comments, as in htmx's history, so an attribute of their parent repeats them.
 */
import { SCOPE } from '../interop.js';
import { END, GAPS, OUTPUT, START, TEXT_COMMENT } from './markers.js';
import { native, removeNode } from './native.js';
import { isTracked } from './replacements.js';
import type { Scoped } from './scope.js';

/**
 * What stands between the child elements of a parent, by how many of those come before it.
 * A string is plain text, and a list of one string is a comment of ours.
 */
type Gaps = Record<number, (string | [comment: string])[]>;

export function isMarker(node: Node): node is Comment {
  return (
    node instanceof Comment && [START, END, TEXT_COMMENT].some((is) => node.data.startsWith(is))
  );
}

function endsGap(node: Node): boolean {
  return node instanceof Element && !native(node).hasAttribute(OUTPUT);
}

/** Writes down where the comments of `parent` stand. Call it again when its children have changed. */
export function describeGaps(parent: Element): void {
  const gaps: Gaps = {};
  let items: Gaps[number] = [];
  let count = 0;
  let isInBlock = false;
  for (const node of native(parent).childNodes) {
    if (endsGap(node)) {
      items = [];
      count++;
    } else if (isMarker(node)) {
      items.push([node.data]);
      isInBlock = node.data.startsWith(START);
      // The two comments of an emptied block stand together.
      if (node.data === END) items.pop();
      if (isInBlock) items.push([END]);
    } else if (node instanceof Text && !isInBlock && !isTracked(node) && !(SCOPE in node)) {
      items.push(node.data);
    }
    if (isInBlock || isMarker(node)) gaps[count] = items;
  }
  const text = JSON.stringify(gaps);
  if (text !== native(parent).getAttribute(GAPS)) native(parent).setAttribute(GAPS, text);
}

/** Replaces the text in the gaps of `parent`, which has run together, with what they held. */
function refillGaps(parent: Element, gaps: Gaps): void {
  // The parser has put a body around the rows that stood directly in a table.
  if (parent instanceof HTMLTableElement) {
    for (const body of [...parent.tBodies])
      if (!body.hasAttributes() && !body.rows.length) body.remove();
  }
  let count = 0;
  const refill = (next: Node | null): void => {
    for (const item of gaps[count++] ?? []) {
      const node = typeof item === 'string' ? new Text(item) : new Comment(item[0]);
      native(parent).insertBefore(node, next);
    }
  };
  for (const node of [...native(parent).childNodes]) {
    if (node instanceof Element) refill(node);
    else if (node instanceof Text && gaps[count]) node.remove();
  }
  // A sanitizer may have removed some of the elements.
  for (const last = Math.max(...Object.keys(gaps).map(Number)); count <= last;) refill(null);
}

/** Empties the blocks that have their comments. The first release marked rows in no other way. */
function emptyBlocks(host: Element): void {
  const walker = document.createTreeWalker(host, NodeFilter.SHOW_COMMENT);
  const rows = new Range();
  const open: Comment[] = [];
  while (walker.nextNode()) {
    const end = walker.currentNode as Comment;
    if (end.data.startsWith(START)) open.push(end);
    const start = end.data === END && open.pop();
    if (!start || open.length) continue;
    // The parser may have put the two in different parents, as when it adds a <tbody>.
    rows.setStartAfter(start);
    rows.setEndBefore(end);
    // Not deleteContents(), which crashes WebKit 2.50 on such a range.
    rows.extractContents();
    end.before(start);
  }
}

/** Removes the elements that match `selector`, unless a running binding still shows them. */
export function removeOutput(parent: ParentNode, selector = `[${OUTPUT}=""]`): void {
  for (const element of native(parent).querySelectorAll(selector)) {
    if (!(element as Scoped)[SCOPE]?.alive) removeNode(element);
  }
}

/** Removes the rows and conditional content that came with `host`, and puts lost comments back. */
export function resetSnapshot(host: Element): void {
  removeOutput(host, `[${OUTPUT}]`);
  for (const parent of [host, ...host.querySelectorAll(`[${GAPS}]`)]) {
    const dom = native(parent);
    const gaps = dom.getAttribute(GAPS);
    dom.removeAttribute(GAPS);
    if (gaps && ![...dom.childNodes].some(isMarker)) refillGaps(parent, JSON.parse(gaps) as Gaps);
  }
  emptyBlocks(host);
}
