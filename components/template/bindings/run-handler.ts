import { StateError } from '../../../src/errors.js';
import { internalsOf } from '../../../src/interop.js';
import { keepShape, UNUSED } from '../../../src/keep-shape.js';
import type { Segments } from '../../../src/path/segments.js';
import { asOneStep } from '../../../src/plugin/steps.js';
import type { Expression, Mention } from '../../expression/index.js';
import { readMembers } from '../../expression/members.js';
import type { Address, Callee } from '../../interop.js';
import { Rank } from '../../reactivity/queue.js';
import { peek, statusSignal } from '../../reactivity/store-signal.js';
import { explain } from '../errors.js';
import { missingFeature } from '../missing.js';
import { native } from '../native.js';
import { functions, hooks } from '../registry.js';
import { addressIfAny, placeOf, SPECIMEN_SCOPE, type Scope } from '../scope.js';
import { usage } from '../slot.js';
import { Watcher } from '../watcher.js';

/** The runs that are waiting for a load, oldest first. */
const waiting = new Set<HandlerRun>();

const OF_THE_EVENT = /^\$(event|value)$/;

/** Whether the handler needs the value at a path, and does not just write there. */
function isRead({ by }: Mention): boolean {
  return !by || (by !== '=' && !(functions.read(['', by], undefined) as Callee)?.takesPath);
}

/** One run of a handler, for one event. It reads the latest state, and may change it. */
export class HandlerRun extends Watcher {
  readonly label: string;
  readonly #expression: Expression;
  readonly #event: Event;
  readonly #element: Element;
  /** `$value`, or the error of reading it. It is taken at the event, as the run may come later. */
  #value: unknown;

  constructor(label: string, expression: Expression, scope: Scope, element: Element, event: Event) {
    super(scope, false);
    this.label = label;
    this.#expression = expression;
    this.#event = event;
    this.#element = element;
    if (expression.mentions.some(({ path }) => path[0] === '$value')) {
      try {
        usage.onUse?.('controls', '$value');
        const { valueOfControl } = hooks.value;
        this.#value = valueOfControl
          ? valueOfControl(controlOf(element, event))
          : missingFeature('$value');
      } catch (error) {
        this.#value = error;
      }
    }
  }

  override get element(): Element {
    return this.#element;
  }

  /** A waiting handler runs after the controls, which first store what was typed during the load. */
  override get rank(): number {
    return Rank.LATE + 1;
  }

  /** Untracked while the statements run, so that each sees what the one before it wrote. */
  override get reader(): undefined {
    return undefined;
  }

  protected update(): void {
    let mustWait = false;
    try {
      mustWait = this.#mustWait();
    } finally {
      if (mustWait) this.#wait();
      else this.dispose();
    }
    // All that one run writes is one step of an undo history.
    if (!mustWait) asOneStep(() => this.#expression.evaluate(this), this);
  }

  /** The wait outlasts the row or branch that the event came from, but not the state element. */
  #wait(): void {
    if (waiting.has(this)) return;
    waiting.add(this);
    let { scope } = this;
    while (scope.parent?.host === scope.host) scope = scope.parent;
    scope.onDispose(() => this.dispose());
  }

  override dispose(): void {
    super.dispose();
    if (waiting.delete(this)) for (const other of waiting) other.wake();
  }

  /** A run waits for the keys that it reads, and behind earlier runs that share a key with it. */
  #mustWait(): boolean {
    for (const other of waiting) {
      if (other === this) break;
      if (other.#keys().some((key) => this.#keys().includes(key))) return true;
    }
    return this.#mentions().some((mention) => isRead(mention) && this.#isLoading(mention));
  }

  #keys(): (string | undefined)[] {
    return this.#mentions().map(({ path }) => placeOf(this.scope, path)?.path[0]);
  }

  #mentions(): Mention[] {
    return this.#expression.mentions.filter(({ path }) => !OF_THE_EVENT.test(path[0]));
  }

  #isLoading({ path: mentioned }: Mention): boolean {
    const found = placeOf(this.scope, mentioned);
    if (found?.row && !found.row.addressOwn) {
      // A computed value tells its reader whether it has read something that is still loading.
      found.row.readOwn(found.path, this);
      return this.waiting;
    }
    // A row may stand for an item of an instant key's copy, and so for one that has not loaded.
    const place = addressIfAny(found);
    if (!place) return false;
    const { store, path } = place;
    const { readiness, statusOf } = internalsOf(store);
    const isReady = readiness(path[0]);
    // A value that could not be read is not an empty one.
    if (isReady instanceof StateError) throw isReady;
    // While a request refreshes a stored value, that value counts.
    if (isReady && !(statusOf(path).loading && peek(store, path) === undefined)) return false;
    return statusSignal(store, path).field('loading', this);
  }

  override read(path: Segments): unknown {
    if (path[0] === '$event') return readMembers(this.#event, path);
    if (path[0] !== '$value') return super.read(path);
    if (this.#value instanceof StateError) throw this.#value;
    return readMembers(this.#value, path);
  }

  override address(path: Segments): Address {
    if (!OF_THE_EVENT.test(path[0])) return super.address(path);
    const remedy = 'To change a control, give it a data-bind and assign to that path.';
    throw new StateError('readonly', `${path[0]} is not state, and can only be read. ${remedy}`);
  }

  assign(target: Segments, value: unknown): void {
    const { store, path } = this.address(target);
    this.#reportRejection(store.write(path, value));
  }

  change(target: Segments, updater: (value: unknown) => unknown): void {
    const { store, path } = this.address(target);
    this.#reportRejection(store.update(path, updater));
  }

  override callee(name: string): Callee {
    const callee = super.callee(name);
    return { ...callee, call: (args) => this.#reportRejection(callee.call(args, this)) };
  }

  /** Unlike a binding's mistake, that of a handler is reported each time. */
  override fail(error: unknown): void {
    this.scope.host.report(explain(error, this.label));
  }

  #reportRejection<T>(result: T): T {
    if (result instanceof Promise) result.catch((error) => this.fail(error));
    return result;
  }
}

keepShape(new HandlerRun('', { evaluate: UNUSED, mentions: [] }, SPECIMEN_SCOPE, UNUSED, UNUSED));

/** The element of the handler if it has a value, or else the one inside it that the event is from. */
function controlOf(element: Element, event: Event): Element {
  const hasValue = 'value' in native(element) && native(element).localName !== 'li';
  return hasValue || !(event.target instanceof Element) ? element : event.target;
}
