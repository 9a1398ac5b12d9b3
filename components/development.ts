import type { Signal } from './reactivity/signal.js';
import { catalogMarkup, featureOf, isInCatalog } from './template/missing.js';
import {
  bindings,
  blocks,
  functions,
  register,
  type AttributeEffect,
} from './template/registry.js';
import { usage } from './template/slot.js';

/** The markup that the catalog lists for each feature, with the feature's name. */
function provided(pattern: RegExp): [name: string, feature: string][] {
  return catalogMarkup(pattern).map(([markup, name]) => [name!, featureOf(markup)!]);
}

/**
 * For a development server that has loaded all features: warns when the page uses one that is not
 * among `included`, as its lean build would then fail. Call it before the elements start.
 */
export function warnOfFeaturesOutside(included: readonly string[]): void {
  const known = new Set(included);
  const onUse = (feature: string, markup: string): void => {
    if (known.has(feature) || !isInCatalog(feature)) return;
    known.add(feature);
    console.warn(
      `${markup} needs the feature '${feature}', which the lean build would lack. ` +
        `Add the file with that markup to "content", or '${feature}' to "include".`,
    );
  };
  usage.onUse = onUse;

  /** Has the entries of a table tell of their use. */
  function wrap<T>(
    table: Signal<Record<string, T>>,
    pattern: RegExp,
    telling: (entry: T, tell: () => void) => T,
  ): void {
    const entries = { ...table.value };
    for (const [markup, name, dash = ''] of catalogMarkup(pattern)) {
      const entry = entries[name! + dash];
      if (entry) entries[name! + dash] = telling(entry, () => onUse(featureOf(markup)!, markup));
    }
    table.set(entries);
  }
  const before =
    <Args extends unknown[], Result>(run: (...args: Args) => Result, tell: () => void) =>
    (...args: Args): Result => {
      tell();
      return run(...args);
    };
  wrap(bindings, /^data-(.+?)(?:(-)\*)?$/, before);
  wrap(blocks, /^template\[(.+)\]$/, before);
  wrap(functions, /^(.+)\(\)$/, (callee, tell) => ({
    ...callee,
    call: before(callee.call.bind(callee), tell),
  }));

  const tags = provided(/^<(.+)>$/);
  const ownAttributes = provided(/^([a-z]+)(?:=.*)?$/);
  const noteElement: AttributeEffect = (settings, watcher) => {
    const { element } = watcher;
    for (const [tag, feature] of tags) if (element.localName === tag) onUse(feature, `<${tag}>`);
    for (const [name, feature] of ownAttributes) {
      if (settings.field(name, watcher) || element.hasAttribute(name)) onUse(feature, name);
    }
  };
  register({ attributes: { noteElement } });
}
