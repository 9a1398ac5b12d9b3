/*
 * A morph empties controls, and may replace them or make other fields of them. This keeps the user's
 * place through that: the focus, the caret, and what has been typed into the focused field.
 */
import { Rank, schedule } from '../../reactivity/queue.js';
import { focusedNear, innermostFocus, suppressFocusEvents } from '../../template/focus.js';
import { native } from '../../template/native.js';
import { bindingOf } from './binding.js';
import type { Control } from './control.js';
import { findAgain, identityOf } from './focus-identity.js';

interface FocusPosition {
  readonly element: Control;
  /** What has the focus inside its shadow root, or else the element itself. */
  readonly inner: HTMLElement;
  /** What the element was then. */
  readonly identity: string;
  /** Its text, if the user has typed since it got the focus. */
  readonly typed: string | undefined;
  /** Where the caret is in an editable element with `data-bind`, whose text is one node. */
  readonly caret: number | undefined;
  readonly selection: Parameters<Control['setSelectionRange']>;
}

/** Where the user is. A morph that is not announced is noticed too late to look that up. */
let place: FocusPosition | undefined;
/** Set while a morph is under way. Aborting it lets the page hear focus events again. */
let morphing: AbortController | undefined;
/** Set while the field with typed text ignores a morph's `value`. */
let allowValueWrites: (() => void) | undefined;

function caretIn(element: Control): number | undefined {
  return bindingOf(element)?.kind?.caretIn?.(element);
}

function holdsText(element: Element): boolean {
  return native(element).matches('textarea,input:read-write');
}

function note(element: Control | null, hasTyped = false): void {
  if (!element) return;
  const isTyped = hasTyped || (element === place?.element && place.typed !== undefined);
  const { selectionStart, selectionEnd, selectionDirection } = native(element);
  place = {
    element,
    inner: innermostFocus(element),
    identity: identityOf(element),
    typed: isTyped && holdsText(element) ? element.value : undefined,
    caret: caretIn(element),
    selection: [selectionStart, selectionEnd, selectionDirection ?? undefined],
  };
}

function forget(left: FocusPosition): void {
  if (place === left && !morphing) place = undefined;
}

function onEvent({ type, currentTarget }: Event): void {
  const focused = focusedNear(currentTarget as Node) as Control | null;
  // The place inside a shadow root is noted by that root's own listener, if it has one.
  const inner = focused && innermostFocus(focused);
  if (inner !== focused && inner === place?.element) return;
  if (type === 'submit' || type === 'reset') {
    // What has been sent is the server's to show or to clear.
    place = undefined;
    note(focused);
  } else if (type === 'focusout') {
    const left = place;
    // Chromium also tells of a field that is being removed, and a morph may be what does that.
    queueMicrotask(() => {
      const isLeft =
        left && native(left.element).isConnected && focusedNear(left.element) !== left.element;
      if (isLeft) forget(left);
    });
    if (left) setTimeout(() => native(left.element).isConnected || forget(left));
  } else if (!morphing && (type !== 'focusin' || focused !== place?.element)) {
    if (focused !== document.body) note(focused, type === 'input');
  }
}

/** Follows the user's place under `root`, a document or a shadow root. Calling it again is free. */
export function listenToFocus(root: Node): void {
  for (const type of [
    'focusin',
    'focusout',
    'input',
    'keyup',
    'selectionchange',
    'submit',
    'reset',
  ]) {
    root.addEventListener(type, onEvent, true);
  }
}

/** Lets the field ignore a morph's `value`. Setting that would end a composition, and lose the "1." of a number. */
function ignoreValueWrites({ element, identity }: FocusPosition): () => void {
  const prototype = Object.getPrototypeOf(element) as object;
  const own = Object.getOwnPropertyDescriptor(element, 'value');
  Object.defineProperty(element, 'value', {
    configurable: true,
    get: () => Reflect.get(prototype, 'value', element) as string,
    set(value: string) {
      if (identityOf(element) !== identity) Reflect.set(prototype, 'value', value, element);
    },
  });
  return () => {
    if (own) Object.defineProperty(element, 'value', own);
    else delete (element as Partial<Control>).value;
  };
}

export function beforeMorph(host: Element): void {
  const focused = focusedNear(host) as Control | null;
  if (morphing || !host.contains(focused)) return;
  note(focused);
  morphing = suppressFocusEvents();
  const before = place!;
  if (before.typed !== undefined) allowValueWrites = ignoreValueWrites(before);
  scheduleReturn(before, host);
}

export function afterMorph(host: Element, displaced: (node: Node) => boolean): void {
  if (morphing || !place) return;
  const { element } = place;
  const isStillIn = focusedNear(host) === element && host.contains(element);
  if (!isStillIn && !displaced(element)) return;
  morphing = suppressFocusEvents();
  scheduleReturn(place, host);
}

function scheduleReturn(before: FocusPosition, host: Element): void {
  // The field ignores writes while the bindings take in the morph, but not while they show new state.
  const allowWrites = (): void => {
    allowValueWrites?.();
    allowValueWrites = undefined;
  };
  const run = (): void => {
    try {
      returnTo(before, host);
    } finally {
      morphing?.abort();
      morphing = undefined;
    }
  };
  schedule({ rank: Rank.ELEMENT, queued: false, run: allowWrites });
  schedule({ rank: Rank.LAST - 2, queued: false, run });
}

function returnTo(before: FocusPosition, host: Element): void {
  const { element, typed, caret, selection } = before;
  const target = findAgain(element, before.identity, host);
  const focused = focusedNear(host) as Control | null;
  place = undefined;
  // What the user types next must not go into another field.
  if (!target) return focused === element && typed !== undefined ? element.blur() : undefined;
  // A `data-focus` of the new markup may take the focus, unless the user is typing.
  const isTaken = focused && ![element, target, document.body].includes(focused);
  if (isTaken && typed === undefined) return;
  if (focused !== target)
    native(target === element ? before.inner : target).focus({ preventScroll: true });
  if (typed !== undefined && target.value !== typed) {
    const binding = bindingOf(target);
    target.value = typed;
    // The state has the last word, but a focused control keeps its spelling of the same value.
    if (target !== element) binding?.detectEdit();
    else if (!target.hasAttribute('data-bind-event')) binding?.redraw();
  }
  const { selectionStart, selectionEnd } = native(target);
  const hasMoved = selectionStart !== selection[0] || selectionEnd !== selection[1];
  if (hasMoved && selectionStart != null && selection[0] != null)
    target.setSelectionRange(...selection);
  if (caret !== undefined && target.firstChild instanceof Text && caret !== caretIn(target)) {
    getSelection()!.collapse(target.firstChild, Math.min(caret, target.firstChild.length));
  }
  note(target, typed !== undefined);
}
