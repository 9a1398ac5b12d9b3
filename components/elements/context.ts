import type { StateError } from '../../src/errors.js';
import { parsePath } from '../../src/path/parse.js';
import { internalsOf } from '../../src/interop.js';
import type { UntypedStore } from '../../src/store/types.js';
import { labelFor, explain } from '../template/errors.js';
import { statusSignal } from '../reactivity/store-signal.js';
import { Rank, schedule, type Task } from '../reactivity/queue.js';
import { Signal } from '../reactivity/signal.js';
import {
  addressIfAny,
  AliasScope,
  placeOf,
  readPlace,
  Scope,
  type Host,
  type Place,
} from '../template/scope.js';
import { Effect, type Watcher } from '../template/watcher.js';
import { SETTINGS, type Settings } from './settings.js';

/** What a state element was started with. A change to any of these makes a new session. */
export interface ContextOptions {
  readonly outer: Scope | undefined;
  readonly store: UntypedStore;
  /** The private store of a `local` element. */
  readonly local: UntypedStore | undefined;
  readonly alias: string | undefined;
}

/** Fires `state-error` on `element`, and says whether the error should also go to the console. */
export function announce(element: Element, error: StateError): boolean {
  const options = { detail: error, bubbles: true, composed: true, cancelable: true };
  return element.dispatchEvent(new CustomEvent('state-error', options));
}

/** Names a state element for a message. */
export function labelOf(element: Element): string {
  const key = element.getAttribute('key');
  return labelFor(element, key === null ? '' : 'key', key ?? '');
}

/** One stretch of a state element's life in a page. It is the host of all the bindings inside. */
export class ElementContext implements Host, Task {
  readonly element: HTMLElement;
  readonly terms: ContextOptions;
  readonly store: UntypedStore;
  readonly refs: Record<string, Element>;
  readonly restored: boolean;
  words: readonly string[];
  readonly place = new Signal<Place | undefined>(undefined);
  readonly status: Host['status'] = new Signal({ loading: false, error: undefined });
  /** Where the element's own attributes are read, and where its content is. */
  readonly around: Scope;
  readonly inside: Scope;
  readonly rank = Rank.LAST;
  queued = false;
  /** What has been said already; nested elements, which a repeat multiplies, share it. */
  readonly #said: Set<string>;
  /** A mistake in the element's own attributes. */
  readonly #fault = new Signal<StateError | undefined>(undefined);

  constructor(
    element: HTMLElement & Pick<Host, 'refs'>,
    terms: ContextOptions,
    { names, words, restored }: { names: string[]; words: string[]; restored: boolean },
  ) {
    const outer = terms.outer?.host;
    this.element = element;
    this.terms = terms;
    this.store = terms.store;
    this.refs = element.refs;
    this.restored = restored;
    this.words = [...(outer?.words ?? []), ...words];
    this.#said = outer instanceof ElementContext ? outer.#said : new Set();
    this.around = new Scope(terms.outer, this);
    this.inside = new AliasScope(this.around, names);
  }

  hasTerms(terms: ContextOptions): boolean {
    return Object.entries(terms).every(
      ([name, term]) => this.terms[name as keyof ContextOptions] === term,
    );
  }

  /** Resolves `key`, carries out the shared attributes, and follows the path's status. */
  configure(settings: Settings): void {
    const label = labelOf(this.element);
    for (const setting of [this.#locate, ...SETTINGS]) {
      let fault: StateError | undefined;
      const effect = new Effect(this.around, label, (watcher) => {
        if (this.#fault.value === fault) this.#fault.set(undefined);
        return setting(settings, watcher);
      });
      effect.fail = (error) => {
        this.#fault.set((fault = explain(error, labelOf(this.element))));
        this.complain(fault);
      };
      effect.run();
    }
    // A rank later, so that it sees what a change of key has set going.
    new Effect(this.around, label, this.#followStatus, this.around.rank + 1).run();
  }

  readonly #locate = (settings: Settings, watcher: Watcher): void => {
    const { local, alias } = this.terms;
    const key = settings.field('key', watcher) as string | undefined;
    let place: Place | undefined;
    try {
      if (local) place = { store: local, path: [alias ?? 'local'] };
      else if (key) place = placeOf(this.around, parsePath(key), watcher);
    } finally {
      this.place.set(place);
    }
  };

  readonly #followStatus = (watcher: Watcher): void => {
    const { element } = this;
    const place = this.place.get(watcher);
    // A row is there only while its list is, unless the element loads something into it.
    const address = place?.row && !element.hasAttribute('src') ? undefined : addressIfAny(place);
    const cell = address && statusSignal(address.store, address.path);
    const loading = !!cell?.field('loading', watcher);
    const failure = cell?.field('error', watcher);
    const error = this.#fault.get(watcher) ?? failure;
    const before = this.status.value;
    this.status.set({ loading, error });
    element.toggleAttribute('loading', loading);
    element.toggleAttribute('error', !!error);
    element.toggleAttribute(
      'ready',
      !(loading || error) || readPlace(place, watcher) !== undefined,
    );
    if (failure && failure !== before.error) announce(element, failure);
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
    // Observed and not read, as reading a whole list costs a copy on the next write.
    new Effect(this.inside, label, (watcher) => {
      const place = this.place.get(watcher);
      if (!place || place.row) return;
      return internalsOf(place.store).observe(place.path, () => updating.wake());
    }).run();
  }

  report(error: StateError): void {
    if (announce(this.element, error)) internalsOf(this.store).report(error);
  }

  complain(error: StateError): void {
    if (this.#isNews(error.message)) this.report(error);
  }

  warn(message: string): void {
    if (this.#isNews(message)) console.warn(message);
  }

  #isNews(message: string): boolean {
    if (this.#said.has(message)) return false;
    this.#said.add(message);
    return true;
  }

  touch(): void {
    schedule(this);
  }

  run(): void {
    if (this.inside.alive) this.element.dispatchEvent(new Event('updated'));
  }

  dispose(): void {
    this.inside.dispose();
    this.around.dispose();
  }
}
