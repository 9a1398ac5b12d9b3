import { followPath } from '../../src/api/follow.js';
import type { StateError } from '../../src/errors.js';
import { internalsOf, type Progress } from '../../src/interop.js';
import { parsePath } from '../../src/path/parse.js';
import type { UntypedStore } from '../../src/store/types.js';
import type { Place, SharedContext, SharedWatcher } from '../interop.js';
import { Rank, schedule, type Task } from '../reactivity/queue.js';
import { Signal } from '../reactivity/signal.js';
import { statusSignal } from '../reactivity/store-signal.js';
import { explain, labelFor } from '../template/errors.js';
import { KEY_ATTRIBUTES } from '../template/markers.js';
import { attributes, type AttributeEffect, type Settings } from '../template/registry.js';
import { addressIfAny, AliasScope, placeOf, readPlace, Scope } from '../template/scope.js';
import { Effect, type Watcher } from '../template/watcher.js';
import type { OutsideObserver } from './outside/observer.js';
import { CORE_ATTRIBUTES } from './settings.js';

/** What a state element was started with. A change to any of these restarts it. */
export interface ContextOptions {
  readonly outer: Scope | undefined;
  readonly store: UntypedStore;
  /** The private store of a `local` element. */
  readonly local: UntypedStore | undefined;
  readonly alias: string | undefined;
  readonly observer: OutsideObserver;
}

/** Fires `state-error` on `element`, and says whether the error should also go to the console. */
export function fireError(element: Element, error: StateError): boolean {
  const options = { detail: error, bubbles: true, composed: true, cancelable: true };
  return element.dispatchEvent(new CustomEvent('state-error', options));
}

/** Names a state element for a message. */
export function labelOf(element: Element): string {
  const name = KEY_ATTRIBUTES.find((spelling) => element.hasAttribute(spelling));
  return labelFor(element, name, name && element.getAttribute(name)!);
}

/** A state element from its start to its stop. Every scope inside has it as its `host`. */
export class ElementContext implements SharedContext, Task {
  readonly element: HTMLElement;
  readonly options: ContextOptions;
  readonly store: UntypedStore;
  readonly refs: Record<string, Element>;
  readonly restored: boolean;
  words: readonly string[];
  readonly place = new Signal<Place | undefined>(undefined);
  readonly status = new Signal<Progress>({ loading: false, error: undefined });
  /** What has gone wrong in the element's own work, such as a submit. The value still shows. */
  readonly ownFailure = new Signal<StateError | undefined>(undefined);
  /** The scopes of the element's own attributes, and of its content, which also sees its alias. */
  readonly around: Scope;
  readonly inside: Scope;
  readonly rank = Rank.LAST;
  queued = false;
  /** The messages reported so far. Nested elements share them, as a repeat multiplies those. */
  readonly #reported: Set<string>;
  /** The mistakes in the element's own attributes, by attribute. */
  readonly #mistakes = new Signal<Record<string, StateError | undefined>>({});
  #settings: Settings | undefined;
  /** The `key` that `place` was found for. */
  key: string | undefined;

  constructor(
    element: HTMLElement & Pick<SharedContext, 'refs'>,
    options: ContextOptions,
    { names, words, restored }: { names: string[]; words: string[]; restored: boolean },
  ) {
    const outer = options.outer?.host;
    this.element = element;
    this.options = options;
    this.store = options.store;
    this.refs = element.refs;
    this.restored = restored;
    this.words = [...(outer?.words ?? []), ...words];
    this.#reported = outer instanceof ElementContext ? outer.#reported : new Set();
    this.around = new Scope(options.outer, this);
    this.inside = new AliasScope(this.around, names);
  }

  hasOptions(options: ContextOptions): boolean {
    return Object.entries(options).every(
      ([name, option]) => this.options[name as keyof ContextOptions] === option,
    );
  }

  /** Resolves `key`, carries out the other attributes, and shows the status of the path. */
  configure(settings: Settings): void {
    this.#settings = settings;
    const label = labelOf(this.element);
    const own: Record<string, AttributeEffect> = { key: this.#locate, ...CORE_ATTRIBUTES };
    const started = new Set<string>();
    const start = (name: string): void => {
      started.add(name);
      const effect = new Effect(this.around, label, (watcher) => {
        this.#setMistake(name, undefined);
        return (attributes.field(name, watcher) ?? own[name]!)(settings, watcher);
      });
      effect.fail = (cause) => {
        const error = explain(cause, labelOf(this.element));
        this.#setMistake(name, error);
        this.complain(error);
      };
      effect.run();
    };
    // A feature that loads later may bring further attributes.
    new Effect(this.around, label, (watcher) => {
      for (const name in { ...own, ...attributes.get(watcher) })
        if (!started.has(name)) start(name);
    }).run();
    // The status is read one rank after the attributes, so it includes the loads that they start.
    new Effect(this.around, label, this.#showStatus, this.around.rank + 1).run();
  }

  #setMistake(name: string, error: StateError | undefined): void {
    const mistakes = this.#mistakes;
    if (mistakes.value[name] !== error) mistakes.set({ ...mistakes.value, [name]: error });
  }

  readonly #locate = (settings: Settings, watcher: SharedWatcher): void => {
    const { local, alias } = this.options;
    const key = (this.key = settings.field('key', watcher) as string | undefined);
    let place: Place | undefined;
    try {
      if (local) place = { store: local, path: [alias ?? 'local'] };
      else if (key) place = placeOf(this.around, parsePath(key), watcher);
    } finally {
      this.place.set(place);
    }
  };

  readonly #showStatus = (watcher: Watcher): void => {
    const { element } = this;
    // A morph removes the attributes that this sets.
    this.#settings!.field('morphs', watcher);
    const place = this.place.get(watcher);
    // A row exists only once its list has loaded, so it has no status unless `src` loads into it.
    const address = place?.row && !element.hasAttribute('src') ? undefined : addressIfAny(place);
    const signal = address && statusSignal(address.store, address.path);
    const loading = !!signal?.field('loading', watcher);
    const failure = signal?.field('error', watcher);
    const error = Object.values(this.#mistakes.get(watcher)).findLast(Boolean) ?? failure;
    const before = this.status.value;
    this.status.set({ loading, error: error ?? this.ownFailure.get(watcher) });
    element.toggleAttribute('loading', loading);
    element.toggleAttribute('error', !!this.status.value.error);
    element.toggleAttribute(
      'ready',
      !(loading || error) || readPlace(place, watcher) !== undefined,
    );
    if (failure && failure !== before.error) fireError(element, failure);
  };

  /** Calls `update` late in this render, and in each in which the value or its status changed. */
  watch(update: () => void): void {
    const label = labelOf(this.element);
    const updating = new Effect(
      this.inside,
      label,
      (watcher) => {
        const place = this.place.get(watcher);
        this.status.get(watcher);
        if (place?.row) readPlace(place, watcher);
        update();
      },
      Rank.LATE,
    );
    updating.wake();
    // The value is observed and not read, as reading a whole list costs a copy on the next write.
    new Effect(this.inside, label, (watcher) => {
      const place = this.place.get(watcher);
      if (!place || place.row) return;
      return followPath(place.store, place.path, () => updating.wake());
    }).run();
  }

  report(error: StateError): void {
    if (fireError(this.element, error)) internalsOf(this.store).report(error);
  }

  complain(error: StateError): void {
    if (this.#isFirstReport(error.message)) this.report(error);
  }

  warn(message: string): void {
    if (this.#isFirstReport(message)) console.warn(message);
  }

  #isFirstReport(message: string): boolean {
    if (this.#reported.has(message)) return false;
    this.#reported.add(message);
    return true;
  }

  beforeRender(): void {
    this.options.observer.pause();
  }

  touch(): void {
    schedule(this);
  }

  /** As a task, the context runs last in each render that has touched it. */
  run(): void {
    if (this.inside.alive) this.element.dispatchEvent(new Event('updated'));
  }

  dispose(): void {
    this.inside.dispose();
    this.around.dispose();
  }
}
