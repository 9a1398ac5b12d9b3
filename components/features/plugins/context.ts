import type { Store } from '../../../src/api/typed.js';
import { StateError } from '../../../src/errors.js';
import type { UntypedStore } from '../../../src/store/types.js';
import { compileExpression } from '../../expression/index.js';
import type { Reader, SharedWatcher } from '../../interop.js';
import type {
  Context,
  Effect as PublicEffect,
  EffectContext,
  Observable,
} from '../../plugin/types.js';
import { trackPending } from '../../reactivity/pending.js';
import { afterRender } from '../../reactivity/queue.js';
import type { Signal } from '../../reactivity/signal.js';
import { readStore } from '../../reactivity/store-signal.js';
import type { Settings } from '../../template/registry.js';
import { Scope } from '../../template/scope.js';
import { Effect, type Watcher } from '../../template/watcher.js';
import { attributeValue } from './attribute-values.js';

/** The scope behind each context, for content that takes its names from another place. */
export const scopeOfContext = new WeakMap<EffectContext, Scope>();

const wrongArgument = (method: string, wanted: string): StateError =>
  new StateError('value', `context.${method}() needs ${wanted}.`);

/** The context of a function. The watcher may be that of another copy of the library. */
export function contextOf(watcher: SharedWatcher, element = watcher.element): Context {
  const { host } = watcher.scope;
  return {
    element: element as HTMLElement,
    host: host.element,
    store: host.store as Store,
    read(address) {
      if (!address?.store) throw wrongArgument('read', 'an address: { store, path }');
      return readStore(address.store as UntypedStore, address.path, watcher.reader);
    },
    follow<T>(source: Observable<T>) {
      if (!(source as Signal<T>)?.field) throw wrongArgument('follow', 'an observable()');
      return (source as Signal<T>).get(watcher.reader);
    },
    waitFor: trackPending,
    report: (error) => watcher.fail(error),
    warn: (message) => host.warn(message),
  };
}

/** Where an effect stands. Only that of an attribute has the state element's `settings`. */
export interface Site {
  readonly element: Element;
  readonly label: string;
  readonly settings?: Settings;
}

/** Runs `effect` once for `watcher`, with `extras` in its context. Gives what undoes that run. */
export function runEffect<Extras>(
  effect: PublicEffect<EffectContext & Extras>,
  watcher: Watcher,
  site: Site,
  extras: Extras,
): () => void {
  const { scope } = watcher;
  const { element, settings } = site;
  /** Owns the effects that this run starts. */
  let inner: Scope | undefined;
  const context: EffectContext & Extras = {
    ...contextOf(watcher, element),
    attribute: <T>(name: string) => attributeOf(element, name, watcher.reader, settings) as T,
    evaluate: (source: string) => compileExpression(source).evaluate(watcher),
    inherited: <T>(name: string) => scope.find(name)?.readOwn([name], watcher.reader) as T,
    watch(own: PublicEffect) {
      inner ??= new Scope(scope, scope.host, undefined, scope.rank);
      effectIn(inner, site, own, {}).run();
    },
    afterRender(task: () => void) {
      afterRender(() => {
        try {
          if (watcher.alive) task();
        } catch (error) {
          watcher.fail(error);
        }
      });
    },
    ...extras,
  };
  scopeOfContext.set(context, scope);
  try {
    const cleanUp = effect(context);
    return () => {
      inner?.dispose();
      if (typeof cleanUp === 'function') cleanUp();
    };
  } catch (error) {
    inner?.dispose();
    throw error;
  }
}

/** A watcher for `effect`, which has not run yet. */
export function effectIn<Extras>(
  scope: Scope,
  site: Site,
  effect: PublicEffect<EffectContext & Extras>,
  extras: Extras,
): Effect {
  return new Effect(scope, site.label, (watcher) => runEffect(effect, watcher, site, extras));
}

/** An attribute of `element`, or the property of that name if a state element has one. */
export function attributeOf(
  element: Element,
  name: string,
  reader: Reader | undefined,
  settings?: Settings,
): unknown {
  const { observedAttributes } = element.constructor as { observedAttributes?: string[] };
  if (settings && observedAttributes?.includes(name)) return settings.field(name, reader);
  return attributeValue(element, name, reader);
}
