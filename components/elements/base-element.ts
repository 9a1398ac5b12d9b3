import { ReactiveElement, type PropertyDeclarations } from '@lit/reactive-element';
import { createStore, resolveStore } from '../../src/api/registry.js';
import { toStateError, type StateError } from '../../src/errors.js';
import { HOST, type Address, type Reader } from '../interop.js';
import { internalsOf } from '../../src/interop.js';
import { parsePath } from '../../src/path/parse.js';
import type { AnyStore, UntypedStore } from '../../src/store/types.js';
import { Rank, rendered, schedule, type Task } from '../reactivity/queue.js';
import { readyState } from '../reactivity/ready-state.js';
import { Signal, unlink } from '../reactivity/signal.js';
import type { CompileContext } from '../template/compile-context.js';
import { assertDelimiters } from '../template/delimiters.js';
import { explain } from '../template/errors.js';
import { readLets, withLets } from '../template/let.js';
import { RENDERED } from '../template/markers.js';
import { parentOf } from '../template/native.js';
import { hooks, type Settings } from '../template/registry.js';
import { addressIfAny, placeOf, type Scope } from '../template/scope.js';
import { Effect, type Watcher } from '../template/watcher.js';
import type { Written } from '../template/written.js';
import { ElementContext, fireError, labelOf, type ContextOptions } from './context.js';
import { Markup } from './markup.js';
import { MORPHABLE, type Morphable } from './outside/detect-morph.js';
import { OutsideObserver } from './outside/observer.js';
import { noteArrivals } from './outside/settling.js';
import { scopeAround } from './scope-around.js';
import { expectsKey, prefixOf, syntaxOf, wordsOf } from './settings.js';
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
export abstract class BaseElement extends ReactiveElement {
  static override properties: PropertyDeclarations = {
    key: {},
    path: {},
    as: {},
    store: {},
    persist: {
      converter: (text) => (text !== null && /\b(instant|tab)\b/.test(text) ? text : text !== null),
    },
    init: {},
    src: {},
    refresh: { type: Number },
    local: { type: Boolean },
    undoable: {},
    sync: {},
    counters: {},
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
  /** An address from which JSON is fetched into the path. */
  declare src: string | undefined;
  /** Fetches `src` again after this many milliseconds, while the page is visible. */
  declare refresh: number | undefined;
  /** Gives the element private state under its alias, which is gone when it is removed. */
  declare local: boolean;
  /** Keeps an undo history of the key. Edits within this many milliseconds are one step. */
  declare undoable: string | number | boolean | undefined;

  /** The address of a room, as in `wss://host/room`, with which the key is synced. */
  declare sync: string | undefined;
  /** With `sync`: the numbers whose changes add up, as in `*.votes`. An empty one is the key. */
  declare counters: string | string[] | undefined;

  /** The nodes inside that have a `data-ref`, by its name. */
  readonly refs: Record<string, HTMLElement> = {};

  /** @internal */
  protected readonly settings: Settings = new Signal({});
  /** The scope of the content while that is bound. Nested elements wait for it. */
  readonly #content = new Signal<Scope | undefined>(undefined);
  readonly #lifecycle: Task & Reader = {
    rank: Rank.ELEMENT,
    queued: false,
    waiting: false,
    links: undefined,
    wake: () => schedule(this.#lifecycle),
    run: () => this.#startOrStop(),
    fail: (error) => this.report(error),
  };
  #markup: Markup | undefined;
  /** The attributes that `#markup` was read under, as `syntaxOf` gives them. */
  #syntax = '';
  /** Its own observer. Inside another state element it shares that one's. */
  #observer: OutsideObserver | undefined;
  #context: ElementContext | undefined;
  /** The words of the shorthand that it has inherited. */
  #outerWords: readonly string[] = [];
  #local: UntypedStore | undefined;
  #hasFiredReady = false;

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
    return this.#context?.status.value.error;
  }

  /** @internal */
  get [HOST](): Signal<Scope | undefined> {
    return this.#content;
  }

  /** @internal */
  get [MORPHABLE](): Morphable | undefined {
    const markup = this.#markup;
    return markup && { markup, morphed: (written) => this.#takeMorph(markup, written) };
  }

  /** @internal A morph takes this marker off before it turns to the children. */
  override attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    super.attributeChangedCallback(name, old, value);
    if (name !== RENDERED || value !== null || !this.#markup) return;
    const observer = this.#sharedObserver();
    observer.expectMorph(this);
    hooks.value.beforeMorph?.(this);
    this.#markup.beforeMorph();
  }

  /** @internal */
  override connectedCallback(): void {
    super.connectedCallback();
    adoptStyles(this);
    if (!this.#markup) noteArrivals(this);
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
    if (fireError(this, error)) internalsOf(this.#context?.store ?? resolveStore()).report(error);
  }

  /** @internal Shows that the element's own work has failed, as `error`; `undefined` ends that. */
  showFailure(error: StateError | undefined): void {
    this.#context?.ownFailure.set(error);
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
    return this.#markup?.restored ?? this.hasAttribute(RENDERED);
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
    const context = this.#context;
    if (!context) return undefined;
    return addressIfAny(path ? placeOf(context.inside, parsePath(path)) : context.place.value);
  }

  /** Runs `update` at the end of this render, and of each in which the value or its status changed. */
  protected watch(update: () => void): void {
    this.#context!.watch(update);
  }

  /** Starts, stops or restarts the element, as its place in the page and its attributes require. */
  #startOrStop(): void {
    const lifecycle = this.#lifecycle;
    unlink(lifecycle);
    if (!this.isConnected) {
      void this.#local?.close();
      this.#local = undefined;
    }
    const outer =
      this.isConnected && readyState(lifecycle) !== 'loading' ? scopeAround(this, lifecycle) : null;
    if (outer === null) return this.#end();
    // The controls feature may have loaded since the element was connected.
    hooks.field('connected', lifecycle)?.(this.getRootNode());
    try {
      // Properties that were set before the upgrade arrive with the first update.
      this.performUpdate();
      const observer = this.#sharedObserver();
      observer.pause();
      assertDelimiters(this);
      const [store, alias, isLocal] = ['store', 'as', 'local'].map((name) =>
        this.settings.field(name, lifecycle),
      );
      const options: ContextOptions = {
        outer,
        store: store ? resolveStore(store as string) : (outer?.host.store ?? resolveStore()),
        local: isLocal ? (this.#local ??= createStore()) : undefined,
        alias: alias as string | undefined,
        observer,
      };
      if (this.#context?.hasOptions(options)) return;
      this.#end();
      this.#begin(options);
    } catch (error) {
      this.report(explain(error, labelOf(this)));
    }
  }

  #begin(options: ContextOptions): void {
    const prefix = prefixOf(this);
    const hasPath = this.ownKey || options.local || expectsKey(this);
    const context = (this.#context = new ElementContext(this, options, {
      names: [...this.aliases(), hasPath && prefix].filter((name) => !!name) as string[],
      words: wordsOf(this),
      restored: this.restored,
    }));
    this.#outerWords = options.outer?.host.words ?? [];
    if (this.#markup) this.#markup.reset();
    else this.#syntax = syntaxOf(this);
    const { attributes, content } = (this.#markup ??= new Markup(this, {
      prepare: () => this.prepare(),
      words: () => [...this.#outerWords, ...wordsOf(this)],
      rows: this.prepareRows,
    }));
    attributes.bind(context.around);
    context.configure(this.settings);
    // The content is bound a rank later, when the sibling elements have declared their keys.
    new Effect(context.inside, labelOf(this), () => {
      const scope = this.contentScope(context.inside);
      content.bind(scope);
      this.#content.set(scope);
      this.start();
      if (!this.#hasFiredReady) this.#fireReadyOnceLoaded(context);
    }).wake();
  }

  #fireReadyOnceLoaded({ inside, place, status }: ElementContext): void {
    const check = (watcher: Watcher): void => {
      const awaitsKey = !place.get(watcher) && expectsKey(this);
      if (status.get(watcher).loading || awaitsKey || !this.ready) return;
      watcher.dispose();
      this.#hasFiredReady = true;
      this.dispatchEvent(new Event('ready'));
    };
    new Effect(inside, labelOf(this), check, Rank.LAST).wake();
  }

  /** One observer serves all the state elements inside the outermost, as far as a shadow root. */
  #sharedObserver(): OutsideObserver {
    let node = parentOf(this);
    while (node && !(#observer in node && node.#observer)) node = parentOf(node);
    if (!node) return (this.#observer ??= new OutsideObserver(this));
    this.#observer?.stop();
    this.#observer = undefined;
    return (node as BaseElement).#observer!;
  }

  /** Makes the element what it would be if it had been loaded with the markup of a morph. */
  #takeMorph(markup: Markup, written: Written): void {
    const syntax = syntaxOf(this);
    if (syntax !== this.#syntax) {
      this.#end();
      // Text that was plain before may now have holes.
      if (!this.hasAttribute(RENDERED)) written.addWhole(this);
    }
    this.#syntax = syntax;
    markup.reread(written);
    markup.attributes.rebind(written);
    // Under another key, what the bindings showed is not worth putting back.
    const context = this.#context;
    if (context?.key !== this.ownKey || context?.options.alias !== (this.as ?? undefined))
      this.#end();
    markup.content.rebind(written);
    this.#lifecycle.wake();
    if (written.kind === 'settling') return;
    const { morphs = 0 } = this.settings.value as { morphs?: number };
    this.settings.set({ ...this.settings.value, morphs: morphs + 1 });
    this.morphed?.(written.visited);
    hooks.value.afterMorph?.(this, written.displaced);
  }

  #end(): void {
    if (this.#content.value) this.stop();
    this.#content.set(undefined);
    this.#context?.dispose();
    this.#context = undefined;
  }
}
