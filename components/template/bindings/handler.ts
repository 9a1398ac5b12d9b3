import { SCOPE, type Directive, type Owned } from '../../interop.js';
import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import { compileExpression, type Expression } from '../../expression/index.js';
import { NAME } from '../../expression/tokens.js';
import type { Bind } from '../content.js';
import { native, parentOf } from '../native.js';
import { SPECIMEN_SCOPE, type Scope, type Scoped } from '../scope.js';
import { hasKeys, readTrigger, type Trigger } from './modifiers.js';
import { HandlerRun } from './run-handler.js';

interface HandlerRule extends Trigger {
  readonly label: string;
  readonly expression: Expression;
}

const ONLY_A_NAME = new RegExp(`^${NAME}$`, 'u');
/** Browsers decide whether these can be cancelled by the listeners that are there beforehand. */
const SCROLLS = /^(wheel|touch)/;

/** Whether the user can see `element`, or for one with `display: contents`, what is in it. */
function isShown(element: Element): boolean {
  const dom = native(element);
  if (dom.closest('[hidden]')) return false;
  if (dom.checkVisibility?.({ visibilityProperty: true }) ?? dom.getClientRects().length)
    return true;
  const parent = parentOf(element);
  const around = parent instanceof ShadowRoot ? parent.host : parent;
  const hasNoBox = getComputedStyle(element).display === 'contents';
  return hasNoBox && around instanceof Element && isShown(around);
}

/** Adds the listener of a handler, and gives the function that removes it. */
function listen(rule: HandlerRule, element: Element, scope: Scope): () => void {
  const { type, capture } = rule;
  const isGlobal = listensGlobally(rule);
  const target: EventTarget = rule.document ? document : isGlobal ? window : native(element);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastRun = -Infinity;
  let outside: Event | undefined;

  const listener = (event: Event): void => {
    if (!hasKeys(rule, event) || (rule.self && event.target !== element)) return;
    // Another script may have removed the element, and may yet put it back.
    if (isGlobal && !native(element).isConnected) return;
    if (rule.outside && event !== outside) return;
    if (rule.prevent) event.preventDefault();
    if (rule.stop) event.stopPropagation();
    if (rule.once) target.removeEventListener(type, listener, capture);
    if (rule.throttle && event.timeStamp - lastRun < rule.wait) return;
    lastRun = event.timeStamp;
    const run = new HandlerRun(rule.label, rule.expression, scope, element, event);
    if (!rule.debounce) return run.run();
    clearTimeout(timer);
    timer = setTimeout(() => run.run(), rule.wait);
  };
  // This captures, to run before any handler. Otherwise the click that shows a menu would close it.
  const noteOutside = (event: Event): void => {
    outside = !event.composedPath().includes(element) && isShown(element) ? event : undefined;
  };

  if (rule.outside) addEventListener(type, noteOutside, true);
  // Browsers make wheel and touch listeners on the window passive unless they are told otherwise.
  target.addEventListener(type, listener, {
    capture,
    passive: rule.prevent ? false : rule.passive,
  });
  return () => {
    clearTimeout(timer);
    target.removeEventListener(type, listener, capture);
    if (rule.outside) removeEventListener(type, noteOutside, true);
  };
}

function listensGlobally(trigger: Trigger): boolean | undefined {
  return trigger.window || trigger.document || trigger.outside;
}

/** One `data-on-*` on one element. */
class Handler implements Owned {
  readonly nextOwned: Owned | undefined;
  readonly #rule: HandlerRule;
  readonly #element: Element;
  readonly #scope: Scope;
  /** Removes the listener, if it was ever attached. */
  #stop: (() => void) | undefined;

  constructor(rule: HandlerRule, element: Element, scope: Scope) {
    this.#rule = rule;
    this.#element = element;
    this.#scope = scope;
    this.nextOwned = scope.owned;
    scope.owned = this;
  }

  listen(): void {
    this.#stop ??= listen(this.#rule, this.#element, this.#scope);
  }

  dispose(): void {
    this.#stop?.();
  }
}

keepShape(new Handler(UNUSED, UNUSED, SPECIMEN_SCOPE));

/**
 * Rows attach their listeners lazily, while the first event is captured on its way to them. A long
 * list costs one listener, yet order, `currentTarget` and `stopPropagation` are the browser's own.
 */
function listenOnPath(event: Event): void {
  for (const node of event.composedPath()) {
    const scope = (node as Scoped)[SCOPE];
    if (scope) listenIn(scope);
    if (node === event.currentTarget) break;
  }
}

function listenIn(scope: Scope): void {
  const handlers = [];
  for (let owned = scope.owned; owned; owned = owned.nextOwned) {
    if (owned instanceof Handler) handlers.push(owned);
  }
  // The chain runs from the last to the first.
  for (const handler of handlers.reverse()) handler.listen();
}

/** `data-on-EVENT`. A function's name alone is a call with the event. */
export function prepareHandler({ name, source, label }: Directive): Bind {
  const code = ONLY_A_NAME.test(source) ? `${source}($event)` : source.trim() || '0';
  const rule = { ...readTrigger(name), label, expression: compileExpression(code, true) };
  const listensAtOnce = listensGlobally(rule) || SCROLLS.test(rule.type);
  const listeningHosts = new WeakSet<Element>();
  return (element, scope) => {
    const handler = new Handler(rule, element, scope);
    const isFromTemplate = 'block' in scope;
    if (listensAtOnce || !isFromTemplate) return handler.listen();
    const host = scope.host.element;
    if (listeningHosts.has(host)) return;
    listeningHosts.add(host);
    host.addEventListener(rule.type, listenOnPath, { capture: true, passive: true });
  };
}
