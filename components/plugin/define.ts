import { Signal } from '../reactivity/signal.js';
import { checkFeature } from './check.js';
import { definedFeatures } from './defined.js';
import type { Feature, Observable } from './types.js';

/** A lean build, or an older release, would pass over a feature's markup without a word. */
function warnIfNotInstalled({
  name,
  bindings,
  functions,
  attributes,
  blocks,
  prepare,
}: Feature): void {
  const needsInstalling = bindings ?? functions ?? attributes ?? blocks ?? prepare;
  if (!needsInstalling || definedFeatures.install || !customElements.get('state-object')) return;
  const remedy = "Update Statekeep, or include 'plugins' in the lean build.";
  console.warn(`The elements on this page cannot run the feature "${name}". ${remedy}`);
}

/**
 * Adds a feature to markup, before or after the elements have loaded. Markup that is already there
 * picks up its bindings, functions, attributes and blocks. It throws a `value` error for a wrong definition.
 */
export function defineFeature(feature: Feature): void {
  const { list } = definedFeatures;
  const others = list.filter(({ name }) => name !== feature?.name);
  checkFeature(feature, others);
  if (others.length < list.length) return;
  list.push(feature);
  definedFeatures.install?.(feature);
  const check = (): void => warnIfNotInstalled(feature);
  if (globalThis.document?.readyState === 'complete') queueMicrotask(check);
  else globalThis.document?.defaultView?.addEventListener('load', check);
}

/** Makes a value outside the store that markup can follow, with `context.follow()`. */
export function observable<T>(value: T): Observable<T> {
  return new Signal(value);
}
