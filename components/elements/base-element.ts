import type { PropertyDeclarations, ReactiveElement } from '@lit/reactive-element';
import { resolveStore } from '../../src/api/registry.js';
import { toStateError, type StateError } from '../../src/errors.js';
import { internalsOf } from '../../src/interop.js';
import { parsePath } from '../../src/path/parse.js';
import type { AnyStore } from '../../src/store/types.js';
import { HOST, type Address } from '../interop.js';
import { rendered } from '../reactivity/queue.js';
import { Signal } from '../reactivity/signal.js';
import type { CompileContext } from '../template/compile-context.js';
import { readLets, withLets } from '../template/let.js';
import { RENDERED } from '../template/markers.js';
import { hooks, type Settings } from '../template/registry.js';
import { addressIfAny, placeOf, type Scope } from '../template/scope.js';
import { fireError, labelOf } from './context.js';
import { Lifecycle } from './lifecycle.js';
import { MORPHABLE, settling, type Morphable } from './outside/detect-morph.js';
import { ReleasedProperties } from './released-properties.js';
import { adoptStyles } from './styles.js';

/**
 * What `<state-object>`, `<state-repeat>` and `<state-form>` share.
 *
 * @attr {string} prefix - Turns on the shorthand: with `trip.`, the word `trip.name` shows that field.
 * @attr {boolean} literal - Reads `{{ }}` only inside templates, for regions with visitors' text.
 * @attr {string} delimiters - What replaces `{{ }}`, as in `[[ ]]`. Nested elements inherit it.
 * @attr {boolean} ready - Set by the element while it shows its value.
 * @attr {boolean} loading - Set by the element while its value is on its way.
 * @attr {boolean} error - Set by the element while its value cannot be loaded or saved.
 * @fires {Event} ready - Once, when the value has loaded and is shown.
 * @fires {Event} updated - After each render.
 * @fires {CustomEvent<StateError>} state-error - On any error. It bubbles; cancel it to keep the error from the console.
 */
export abstract class BaseElement extends ReleasedProperties {
  static override properties: PropertyDeclarations = {
    key: {},
    path: {},
    as: {},
    store: {},
    persist: {
      converter: (text) => (text !== null && /\b(instant|tab)\b/.test(text) ? text : text !== null),
    },
    init: {},
    local: { type: Boolean },
  };

  /** @internal */
  static override get observedAttributes(): string[] {
    return [...super.observedAttributes, RENDERED];
  }

  /** The path that the element stands for. It may start with an alias. */
  declare key: string | undefined;
  /** Another spelling of `key`, a name that React and Vue keep for themselves. */
  declare path: string | undefined;
  /** The alias of that path inside the element. */
  declare as: string | undefined;
  /** A store or its name. Nested elements inherit it. */
  declare store: AnyStore | string | undefined;
  /** Keeps the path's key in IndexedDB. `instant` shows it from the first frame, and `tab` gives each tab its own. */
  declare persist: boolean | 'instant' | 'tab' | 'instant tab';
  /** Defaults for the path, as JSON; the property also takes a value. They never overwrite. */
  declare init: unknown;
  /** Gives the element private state under its alias, which is gone when it is removed. */
  declare local: boolean;

  /** The nodes inside that have a `data-ref`, by its name. */
  readonly refs: Record<string, HTMLElement> = {};

  /** @internal */
  protected readonly settings: Settings = new Signal({});
  readonly #lifecycle: Lifecycle = new Lifecycle(this, {
    settings: this.settings,
    key: () => this.ownKey,
    aliases: () => this.aliases(),
    update: () => this.performUpdate(),
    rows: () => this.prepareRows,
    prepare: () => this.prepare(),
    contentScope: (inside) => this.contentScope(inside),
    start: () => this.start(),
    stop: () => this.stop(),
    morphed: (visited) => this.morphed?.(visited),
  });

  /** Whether the element shows its value. */
  get ready(): boolean {
    return this.hasAttribute('ready');
  }

  /** Whether the value is on its way, from disk or from `src`. */
  get loading(): boolean {
    return this.hasAttribute('loading');
  }

  /** Why the value cannot be loaded or saved, if it cannot. */
  get error(): StateError | undefined {
    return this.#lifecycle.context?.status.value.error;
  }

  /** @internal */
  get [HOST](): Signal<Scope | undefined> {
    return this.#lifecycle.content;
  }

  /** @internal */
  get [MORPHABLE](): Morphable | undefined {
    return this.#lifecycle.morphable();
  }

  /** @internal A morph takes this marker off before it turns to the children. */
  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    super.attributeChangedCallback(name, old, value);
    if (name === RENDERED && value === null) this.#lifecycle.beforeMorph();
  }

  /** @internal */
  override connectedCallback(): void {
    super.connectedCallback();
    adoptStyles(this);
    if (!this.#lifecycle.markup) settling.value?.noteArrivals(this);
    hooks.value.connected?.(this.getRootNode());
    this.#lifecycle.wake();
  }

  /** @internal A move also disconnects, so the decision to stop waits for the next microtask. */
  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#lifecycle.wake();
  }

  /** @internal */
  override requestUpdate(...args: Parameters<ReactiveElement['requestUpdate']>): void {
    super.requestUpdate(...args);
    const name = args[0] as keyof this | undefined;
    if (!name) return;
    this.settings.set({
      ...this.settings.value,
      [name]: this[name] ?? undefined,
      key: this.ownKey,
    });
  }

  /** @internal Fires `state-error`; unless that is cancelled, the store's `onError` hears too. */
  report(cause: unknown): void {
    const error = toStateError(cause, 'template', labelOf(this));
    if (fireError(this, error))
      internalsOf(this.#lifecycle.context?.store ?? resolveStore()).report(error);
  }

  /** @internal Shows that the element's own work has failed, as `error`; `undefined` ends that. */
  showFailure(error: StateError | undefined): void {
    this.#lifecycle.context?.ownFailure.set(error);
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  protected override async getUpdateComplete(): Promise<boolean> {
    const isComplete = await super.getUpdateComplete();
    await rendered();
    return isComplete;
  }

  /** @internal `key`, in either spelling. */
  protected get ownKey(): string | undefined {
    return this.key ?? this.path ?? undefined;
  }

  /** Whether the element is a clone, or was restored from its `outerHTML`. */
  protected get restored(): boolean {
    return this.#lifecycle.restored;
  }

  /** Runs when the children have been parsed or morphed, and before they are read. */
  protected prepare(): void {}

  /** @internal Runs when the element has read what a morph wrote. */
  protected morphed?(visited: (node: Node) => boolean): void;

  /** Runs each time that the element starts. A move within the page does not restart it. */
  protected start(): void {}

  /** Runs when the element stops: it has left the page, or is about to restart. */
  protected stop(): void {}

  /** @internal Compiles the block of the element's own template, if it has such a thing. */
  protected prepareRows?: CompileContext['rows'];

  /** @internal Adds the element's computed values to the scope that has its alias. */
  protected contentScope(inside: Scope): Scope {
    return withLets(inside, this.hasAttribute('data-ignore') ? [] : readLets(this));
  }

  /** @internal The names that stand for `key` inside the element. */
  protected aliases(): (string | undefined)[] {
    return [this.as ?? (this.local ? this.ownKey : undefined)];
  }

  /** Where `key`, or another path that may start with an alias, leads at this moment. */
  protected locate(path?: string): Address | undefined {
    const context = this.#lifecycle.context;
    if (!context) return undefined;
    return addressIfAny(path ? placeOf(context.inside, parsePath(path)) : context.place.value);
  }

  /** Runs `update` at the end of this render, and of each in which the value or its status changed. */
  protected watch(update: () => void): void {
    this.#lifecycle.context!.watch(update);
  }
}
