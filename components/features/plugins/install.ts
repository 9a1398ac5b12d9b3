import { labelOf } from '../../elements/context.js';
import { targets } from '../../elements/settings.js';
import type { Callee } from '../../interop.js';
import type { Address as PublicAddress, Feature, MarkupFunction } from '../../plugin/types.js';
import type { Signal } from '../../reactivity/signal.js';
import { inHandler, query } from '../../template/callee.js';
import { isInCatalog } from '../../template/missing.js';
import {
  addHooks,
  attributes,
  bindings,
  blocks,
  functions,
  type AttributeEffect,
  type Prepare,
} from '../../template/registry.js';
import type { Watcher } from '../../template/watcher.js';
import { toBlock } from './block.js';
import { attributeOf, contextOf, effectIn, runEffect } from './context.js';
import { warnIfTooLate } from './late.js';

type Defined<Table extends keyof Feature> =
  NonNullable<Feature[Table]> extends Record<string, infer Entry> ? Entry : never;

function toBinding(effect: Defined<'bindings'>): Prepare {
  return ({ label, source, name: suffix }) =>
    (element, scope) => {
      const watcher = effectIn(scope, { element, label }, effect, { source, suffix });
      // A morph resets the element, and with it what the effect has done.
      Object.assign(watcher, { reapply: () => watcher.run() }).run();
    };
}

function toCallee(defined: MarkupFunction, name: string): Callee {
  const { takesPath, handlerOnly } = defined;
  const call: Callee['call'] = (args, watcher) => defined.call(contextOf(watcher), ...args);
  if (!takesPath) return handlerOnly ? inHandler(name, call) : { call };
  const withAddress: Callee['call'] = (args, watcher) =>
    query((address) => call(args.with(0, address), watcher)).call(args, watcher);
  return { takesPath, call: handlerOnly ? inHandler(name, withAddress).call : withAddress };
}

function toAttributeEffect(effect: Defined<'attributes'>, name: string): AttributeEffect {
  return (settings, watcher) => {
    const { element } = watcher;
    const value = attributeOf(element, name, watcher, settings);
    if (value === undefined || value === false) return;
    const addresses = (needsKey: boolean): PublicAddress[] =>
      targets(name, settings, watcher, needsKey).map(([address]) => address as PublicAddress);
    return runEffect(
      effect,
      watcher as Watcher,
      { element, label: labelOf(element), settings },
      {
        address: () => addresses(true)[0],
        addresses: () => addresses(false),
      },
    );
  };
}

/** Enters the markup of a defined feature into the tables that the core reads. */
export function install(feature: Feature): void {
  // A page's own names win over the library's in either order, as with `defineBinding`.
  const isOwn = isInCatalog(feature.name);
  function enter<From, To>(
    table: Signal<Record<string, To>>,
    defined: Record<string, From> | undefined,
    convert: (entry: From, name: string) => To,
    prefix = '',
  ): void {
    if (!defined) return;
    const added = Object.fromEntries(
      Object.entries(defined).map(([name, entry]) => [prefix + name, convert(entry, name)]),
    );
    table.set({ ...table.value, ...added, ...(isOwn && table.value) });
  }
  enter(bindings, feature.bindings, toBinding);
  enter(functions, feature.functions, toCallee);
  enter(attributes, feature.attributes, toAttributeEffect);
  enter(blocks, feature.blocks, (render, name) => toBlock(`data-${name}`, render), 'data-');
  if (!isOwn) warnIfTooLate(feature);
  if (feature.prepare) addHooks(feature.name, { prepare: (host) => feature.prepare!(host) });
}
