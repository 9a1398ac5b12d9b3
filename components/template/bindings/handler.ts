import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import { compileExpression, type Expression } from '../../expression/index.js';
import { NAME } from '../../expression/tokens.js';
import { SCOPE, type Directive, type Owned } from '../../interop.js';
import type { Bind } from '../content.js';
import { native } from '../native.js';
import { SPECIMEN_SCOPE, type Scope, type Scoped } from '../scope.js';
import { Slot } from '../slot.js';
import { HandlerRun } from './run-handler.js';

/** How a handler listens. */
export interface Listening {
  readonly type: string;
  /** Whether it listens on the window or the document. */
  readonly isGlobal?: boolean;
  /**
   * Adds the listener, and gives the function that removes it. `begin` takes note of an event at
   * once, and gives the run of the handler.
   */
  listen(element: Element, begin: (event: Event) => { run(): void }): () => void;
}

/** Reads an event's name that has modifiers, such as `keydown.enter.prevent`. */
export const modifiers = new Slot<(name: string) => Listening>('modifiers', 'A modifier');

interface HandlerRule {
  readonly listening: Listening;
  readonly label: string;
  readonly expression: Expression;
}

const ONLY_A_NAME = new RegExp(`^${NAME}$`, 'u');
/** Browsers decide whether these can be cancelled by the listeners that are there beforehand. */
const SCROLLS = /^(wheel|touch)/;

function listeningTo(type: string): Listening {
  return {
    type,
    listen(element, begin) {
      const listener = (event: Event): void => begin(event).run();
      native(element).addEventListener(type, listener);
      return () => native(element).removeEventListener(type, listener);
    },
  };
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
    const { listening, label, expression } = this.#rule;
    const element = this.#element;
    this.#stop ??= listening.listen(
      element,
      (event) => new HandlerRun(label, expression, this.#scope, element, event),
    );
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

/** Gives a handler that waits for promises an evaluation that can do so. */
export const waitingHandlers = new Slot<(handler: Expression) => Expression>('await', 'await');

function compileHandler(code: string): Expression {
  const expression = compileExpression(code, true);
  const convert = /\bawait\s+[\w$]+\s*\(/.test(code)
    ? waitingHandlers.get()
    : waitingHandlers.value;
  return convert?.(expression) ?? expression;
}

/** `data-on-EVENT`. A function's name alone is a call with the event. */
export function prepareHandler({ name, source, label }: Directive): Bind {
  const code = ONLY_A_NAME.test(source) ? `${source}($event)` : source.trim() || '0';
  const listening = name.includes('.') ? modifiers.get()(name) : listeningTo(name);
  const rule = { listening, label, expression: compileHandler(code) };
  const listensAtOnce = listening.isGlobal || SCROLLS.test(listening.type);
  const listeningHosts = new WeakSet<Element>();
  return (element, scope) => {
    const handler = new Handler(rule, element, scope);
    const isFromTemplate = 'block' in scope;
    if (listensAtOnce || !isFromTemplate) return handler.listen();
    const host = scope.host.element;
    if (listeningHosts.has(host)) return;
    listeningHosts.add(host);
    host.addEventListener(listening.type, listenOnPath, { capture: true, passive: true });
  };
}
