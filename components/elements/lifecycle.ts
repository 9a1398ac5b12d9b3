import { createStore, resolveStore } from '../../src/api/registry.js';
import type { UntypedStore } from '../../src/store/types.js';
import type { Link, Reader, SharedContext } from '../interop.js';
import { Rank, schedule, type Task } from '../reactivity/queue.js';
import { readyState } from '../reactivity/ready-state.js';
import { Signal, unlink } from '../reactivity/signal.js';
import type { CompileContext } from '../template/compile-context.js';
import { assertDelimiters } from '../template/delimiters.js';
import { explain } from '../template/errors.js';
import { RENDERED } from '../template/markers.js';
import { hooks, type Settings } from '../template/registry.js';
import type { Scope } from '../template/scope.js';
import { Effect, type Watcher } from '../template/watcher.js';
import type { Written } from '../template/written.js';
import { ElementContext, labelOf, type ContextOptions } from './context.js';
import { Markup } from './markup.js';
import type { Host, Morphable } from './outside/detect-morph.js';
import { observerFor } from './outside/observer.js';
import { scopeAround } from './scope-around.js';
import { expectsKey, prefixOf, syntaxOf, wordsOf } from './settings.js';

/** The members of a state element that its lifecycle uses, and that are not public. */
export interface LifecycleOwner {
  readonly settings: Settings;
  key(): string | undefined;
  aliases(): (string | undefined)[];
  /** Takes in the properties that have changed, without waiting for Lit's microtask. */
  update(): void;
  rows(): CompileContext['rows'];
  prepare(): void;
  contentScope(inside: Scope): Scope;
  start(): void;
  stop(): void;
  morphed(visited: (node: Node) => boolean): void;
}

type StateElement = HTMLElement &
  Host &
  Pick<SharedContext, 'refs'> & {
    as: string | undefined;
    ready: boolean;
    report(cause: unknown): void;
  };

/** Starts and stops one state element: when it is connected or removed, reconfigured or morphed. */
export class Lifecycle implements Task, Reader {
  readonly rank = Rank.ELEMENT;
  queued = false;
  waiting = false;
  links: Link | undefined = undefined;
  readonly #element: StateElement;
  readonly #owner: LifecycleOwner;
  /** The scope of the content while that is bound. Nested elements wait for it. */
  readonly content = new Signal<Scope | undefined>(undefined);
  markup: Markup | undefined;
  /** The attributes that `markup` was read under, as `syntaxOf` gives them. */
  #syntax = '';
  context: ElementContext | undefined;
  /** The words of the shorthand that it has inherited. */
  #outerWords: readonly string[] = [];
  #local: UntypedStore | undefined;
  #hasFiredReady = false;

  constructor(element: StateElement, owner: LifecycleOwner) {
    this.#element = element;
    this.#owner = owner;
  }

  get restored(): boolean {
    return this.markup?.restored ?? this.#element.hasAttribute(RENDERED);
  }

  wake(): void {
    schedule(this);
  }

  fail(error: unknown): void {
    this.#element.report(error);
  }

  morphable(): Morphable | undefined {
    const { markup } = this;
    return markup && { markup, morphed: (written) => this.#takeMorph(markup, written) };
  }

  beforeMorph(): void {
    if (!this.markup) return;
    observerFor(this.#element).expectMorph(this.#element);
    hooks.value.beforeMorph?.(this.#element);
    this.markup.beforeMorph();
  }

  /** Starts, stops or restarts the element, as its place in the page and its attributes require. */
  run(): void {
    const element = this.#element;
    unlink(this);
    if (!element.isConnected) {
      void this.#local?.close();
      this.#local = undefined;
    }
    const outer =
      element.isConnected && readyState(this) !== 'loading' ? scopeAround(element, this) : null;
    if (outer === null) return this.#end();
    // The controls feature may have loaded since the element was connected.
    hooks.field('connected', this)?.(element.getRootNode());
    try {
      // Properties that were set before the upgrade arrive with the first update.
      this.#owner.update();
      const observer = observerFor(element);
      observer.pause();
      assertDelimiters(element);
      const [store, alias, isLocal] = ['store', 'as', 'local'].map((name) =>
        this.#owner.settings.field(name, this),
      );
      const options: ContextOptions = {
        outer,
        store: store ? resolveStore(store as string) : (outer?.host.store ?? resolveStore()),
        local: isLocal ? (this.#local ??= createStore()) : undefined,
        alias: alias as string | undefined,
        observer,
      };
      if (this.context?.hasOptions(options)) return;
      this.#end();
      this.#begin(options);
    } catch (error) {
      element.report(explain(error, labelOf(element)));
    }
  }

  #begin(options: ContextOptions): void {
    const element = this.#element;
    const prefix = prefixOf(element);
    const hasPath = this.#owner.key() || options.local || expectsKey(element);
    const context = (this.context = new ElementContext(element, options, {
      names: [...this.#owner.aliases(), hasPath && prefix].filter((name) => !!name) as string[],
      words: wordsOf(element),
      restored: this.restored,
    }));
    this.#outerWords = options.outer?.host.words ?? [];
    if (this.markup) this.markup.reset();
    else this.#syntax = syntaxOf(element);
    const { attributes, content } = (this.markup ??= new Markup(element, {
      prepare: () => this.#owner.prepare(),
      words: () => [...this.#outerWords, ...wordsOf(element)],
      rows: this.#owner.rows(),
    }));
    attributes.bind(context.around);
    context.configure(this.#owner.settings);
    // The content is bound a rank later, when the sibling elements have declared their keys.
    new Effect(context.inside, labelOf(element), () => {
      const scope = this.#owner.contentScope(context.inside);
      content.bind(scope);
      this.content.set(scope);
      this.#owner.start();
      if (!this.#hasFiredReady) this.#fireReadyOnceLoaded(context);
    }).wake();
  }

  #fireReadyOnceLoaded({ inside, place, status }: ElementContext): void {
    const element = this.#element;
    const check = (watcher: Watcher): void => {
      const awaitsKey = !place.get(watcher) && expectsKey(element);
      if (status.get(watcher).loading || awaitsKey || !element.ready) return;
      watcher.dispose();
      this.#hasFiredReady = true;
      element.dispatchEvent(new Event('ready'));
    };
    new Effect(inside, labelOf(element), check, Rank.LAST).wake();
  }

  /** Makes the element what it would be if it had been loaded with the markup of a morph. */
  #takeMorph(markup: Markup, written: Written): void {
    const element = this.#element;
    const syntax = syntaxOf(element);
    if (syntax !== this.#syntax) {
      this.#end();
      // Text that was plain before may now have holes.
      if (!element.hasAttribute(RENDERED)) written.addWhole(element);
    }
    this.#syntax = syntax;
    markup.reread(written);
    markup.attributes.rebind(written);
    // Under another key, what the bindings showed is not worth putting back.
    const context = this.context;
    if (context?.key !== this.#owner.key() || context?.options.alias !== (element.as ?? undefined))
      this.#end();
    markup.content.rebind(written);
    this.wake();
    if (written.kind === 'settling') return;
    const { morphs = 0 } = this.#owner.settings.value as { morphs?: number };
    this.#owner.settings.set({ ...this.#owner.settings.value, morphs: morphs + 1 });
    this.#owner.morphed(written.visited);
    hooks.value.afterMorph?.(element, written.displaced);
  }

  #end(): void {
    if (this.content.value) this.#owner.stop();
    this.content.set(undefined);
    this.context?.dispose();
    this.context = undefined;
  }
}
