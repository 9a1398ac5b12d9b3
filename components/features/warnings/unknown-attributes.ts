import { readyState } from '../../reactivity/ready-state.js';
import { labelFor } from '../../template/errors.js';
import { catalogMarkup } from '../../template/missing.js';
import { attributes, type AttributeEffect } from '../../template/registry.js';

/** Other libraries' attributes have a prefix, so only a plain word is taken for one of ours. */
const PLAIN_WORD = /^(?!on)[a-z]+$/;

/** The attributes that are read once or set by the element, and those of HTML with no property. */
const WITHOUT_PROPERTY =
  `prefix literal delimiters template animate ready loading error dirty submitting
  idempotent redirect
  class is exportparts itemid itemprop itemref itemscope itemtype xmlns`.split(/\s+/);

/** These have a warning of their own. */
const OPTIONS = /^(version|migrate|ttl|exclude)$/;

let known: Set<string> | undefined;

function isKnown(name: string): boolean {
  if (!known) {
    known = new Set([
      ...WITHOUT_PROPERTY,
      ...catalogMarkup(/^([a-z]+)(=|$)/).map(([, one]) => one!),
    ]);
    for (const property in HTMLElement.prototype) known.add(property.toLowerCase());
  }
  return known.has(name) || OPTIONS.test(name);
}

/** Warns of an attribute that no feature reads, once all scripts have had their chance to add one. */
export const checkUnknown: AttributeEffect = (_, watcher) => {
  const { element } = watcher;
  // A page's own subclass may read what it likes.
  if (!/^state-(object|repeat|form)$/.test(element.localName)) return;
  const { observedAttributes } = element.constructor as unknown as { observedAttributes: string[] };
  for (const name of element.getAttributeNames()) {
    if (!PLAIN_WORD.test(name) || observedAttributes.includes(name) || isKnown(name)) continue;
    if (readyState(watcher) !== 'complete' || name in attributes.get(watcher)) continue;
    const remedy = `Check its spelling, load the feature that it belongs to, or write data-${name} for your own use.`;
    watcher.scope.host.warn(
      `${labelFor(element, name, element.getAttribute(name)!)}: Statekeep does not read this attribute. ${remedy}`,
    );
  }
};
