import { Rank, schedule } from '../reactivity/queue.js';
import { focusedNear } from './focus.js';
import type { Block } from './markers.js';
import { native, parentOf } from './native.js';

const FOCUSABLE = 'a[href],button,input,select,textarea,summary,[contenteditable],[tabindex]';

function focusablesIn(node: Node): HTMLElement[] {
  if (!(node instanceof HTMLElement)) return [];
  const inner = native(node).querySelectorAll<HTMLElement>(FOCUSABLE);
  return native(node).matches(FOCUSABLE) ? [node, ...inner] : [...inner];
}

function takesFocus(element: HTMLElement): boolean {
  // What is animating out keeps the focus until the next frame.
  if (native(element).closest('[inert]')) return false;
  native(element).focus({ preventScroll: true });
  return focusedNear(element) === element;
}

/** Tries the siblings of `from` in one direction, as far as `limit`. `at` is the place to prefer in each. */
function focusSibling(
  from: Node,
  step: 'nextSibling' | 'previousSibling',
  limit: Node | null,
  at: number,
): boolean {
  for (let node = native(from)[step]; node && node !== limit; node = native(node)[step]) {
    const candidates = focusablesIn(node);
    if ([...candidates.slice(at, at + 1), ...candidates].some(takesFocus)) return true;
  }
  return false;
}

/** Focuses the nearest element that has a box. It takes the focus only for this once. */
function focusContainer(element: HTMLElement | null): void {
  if (!element || element === document.body || takesFocus(element)) return;
  const dom = native(element);
  if (!dom.hasAttribute('tabindex')) {
    const undo = (): void => dom.removeAttribute('tabindex');
    dom.tabIndex = -1;
    if (takesFocus(element)) return dom.addEventListener('blur', undo, { once: true });
    undo();
  }
  focusContainer(dom.parentElement);
}

/**
 * Call it before `groups` leave `block`. If they hold the focus and nothing else takes it, it goes to
 * their neighbour, or else to their container. A keyboard would otherwise start again at the top.
 */
export function keepFocusNear({ start, end }: Block, groups: ChildNode[][]): void {
  const focused = groups[0]?.length ? focusedNear(end) : null;
  if (!focused || !end.parentNode || !native(end.parentNode).contains(focused)) return;
  const top = groups.flat().find((node) => native(node).contains(focused));
  if (!top) return;
  const at = Math.max(0, focusablesIn(top).indexOf(focused));
  const leaving = new Set<Node>(groups.flat());
  let before: Node | null = top;
  while (before && leaving.has(before)) before = native(before).previousSibling;

  const run = (): void => {
    const now = focusedNear(end);
    if (!end.isConnected || (now && now !== focused && now !== document.body)) return;
    if (!now && document.activeElement !== document.body) return;
    const gap = before && parentOf(before) ? before : start;
    const isFound =
      focusSibling(gap, 'nextSibling', end, at) ||
      focusSibling(native(gap).nextSibling ?? end, 'previousSibling', start, at) ||
      focusSibling(end, 'nextSibling', null, 0) ||
      focusSibling(start, 'previousSibling', null, 0);
    if (!isFound) focusContainer(end.parentElement);
  };
  // The rest of a key press would act on the neighbour, as Enter does on a button.
  if (window.event?.type === 'keydown')
    addEventListener('keyup', run, { capture: true, once: true });
  else schedule({ rank: Rank.LAST - 2, queued: false, run });
}
