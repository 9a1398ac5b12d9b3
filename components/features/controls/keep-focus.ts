/*
 * A morph empties controls, and may replace them or make other fields of them. This keeps the user's
 * place through that: the focus, the caret, and what has been typed into the focused field.
 */
import { SCOPE } from '../../interop.js';
import { Rank, schedule } from '../../reactivity/queue.js';
import { native, parentOf } from '../../template/native.js';
import type { Scoped } from '../../template/scope.js';
import { bindingOf } from './binding.js';
import type { Control } from './control.js';
import { caretIn, editable } from './kinds/editable.js';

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

const FOCUS_EVENTS = ['blur', 'focusout', 'focus', 'focusin'];
const IDENTIFYING = ['id', 'name', 'data-bind', 'href'];

/** Where the user is. A morph that is not announced is noticed too late to look that up. */
let place: FocusPosition | undefined;
/** While a morph is under way: what ends `hush`, and what ends `shield`. */
let guard: AbortController | undefined;
let unshield: (() => void) | undefined;

function focusedNear(node: Node): Control | null {
  return ((native(node).getRootNode() as Document).activeElement as Control | undefined) ?? null;
}

function innermost(element: HTMLElement): HTMLElement {
  const inner = native(element).shadowRoot?.activeElement;
  return inner ? innermost(inner as HTMLElement) : element;
}

function holdsText(element: Element): boolean {
  return native(element).matches('textarea,input:read-write');
}

/** What tells an element from those around it, and also holds for one that takes its place. */
function identityOf(element: Element): string {
  const dom = native(element as Control);
  const marks: unknown[] = [dom.localName, ...IDENTIFYING.map((name) => dom.getAttribute(name))];
  if (dom.matches('[type=radio],[type=checkbox]')) marks.push(dom.value);
  else if (dom.matches('button,summary')) marks.push(dom.textContent);
  for (let node: Scoped | null = element; node; node = parentOf(node)) {
    let scope: { key?: unknown; at?: number; parent?: object } | undefined = node[SCOPE];
    // The scope of a row may lie behind that of its computed values.
    while (scope && !('first' in scope) && 'block' in scope) scope = scope.parent;
    if (scope?.at !== undefined) marks.push(scope.key ?? scope.at);
  }
  return marks.join();
}

function note(element: Control | null, hasTyped = false): void {
  if (!element) return;
  const isTyped = hasTyped || (element === place?.element && place.typed !== undefined);
  const { selectionStart, selectionEnd, selectionDirection } = native(element);
  place = {
    element,
    inner: innermost(element),
    identity: identityOf(element),
    typed: isTyped && holdsText(element) ? element.value : undefined,
    caret: bindingOf(element)?.kind === editable ? caretIn(element) : undefined,
    selection: [selectionStart, selectionEnd, selectionDirection ?? undefined],
  };
}

function forget(left: FocusPosition): void {
  if (place === left && !guard) place = undefined;
}

function onEvent({ type, currentTarget }: Event): void {
  const focused = focusedNear(currentTarget as Node);
  // The place inside a shadow root is noted by that root's own listener, if it has one.
  const inner = focused && innermost(focused);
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
  } else if (!guard && (type !== 'focusin' || focused !== place?.element)) {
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
function shield({ element, identity }: FocusPosition): () => void {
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

/** Hides from the page's handlers that the focus is away, as they would end an edit. */
function hush(): void {
  guard ??= new AbortController();
  const options = { capture: true, signal: guard.signal };
  for (const type of FOCUS_EVENTS) addEventListener(type, stop, options);
}

function stop(event: Event): void {
  event.stopPropagation();
}

export function beforeMorph(host: Element): void {
  const focused = focusedNear(host);
  if (guard || !host.contains(focused)) return;
  note(focused);
  hush();
  const before = place!;
  if (before.typed !== undefined) unshield = shield(before);
  scheduleReturn(before, host);
}

export function afterMorph(host: Element, displaced: (node: Node) => boolean): void {
  if (guard || !place) return;
  const { element } = place;
  const isStillIn = focusedNear(host) === element && host.contains(element);
  if (!isStillIn && !displaced(element)) return;
  hush();
  scheduleReturn(place, host);
}

function scheduleReturn(before: FocusPosition, host: Element): void {
  // The shield stays while the bindings take in the morph, but not while they show new state.
  const lower = (): void => {
    unshield?.();
    unshield = undefined;
  };
  const run = (): void => {
    try {
      returnTo(before, host);
    } finally {
      guard?.abort();
      guard = undefined;
    }
  };
  schedule({ rank: Rank.ELEMENT, queued: false, run: lower });
  schedule({ rank: Rank.LAST - 2, queued: false, run });
}

/** The element itself if it is still what it was, or else the only one that is. */
function find({ element, identity }: FocusPosition, host: Element): Control | undefined {
  if (native(element).isConnected && identityOf(element) === identity) return element;
  const root = host.getRootNode() as ParentNode;
  const lookalikes = (within: ParentNode): Control[] =>
    [...within.querySelectorAll<Control>(CSS.escape(native(element).localName))].filter(
      (other) => identityOf(other) === identity,
    );
  const found = [host, root].map(lookalikes).find((some) => some.length);
  return found?.length === 1 ? found[0] : undefined;
}

function returnTo(before: FocusPosition, host: Element): void {
  const { element, typed, caret, selection } = before;
  const target = find(before, host);
  const focused = focusedNear(host);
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
