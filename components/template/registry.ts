import { pageWide } from '../../src/interop.js';
import type { Callee, Directive, Hooks, SharedWatcher } from '../interop.js';
import { Signal } from '../reactivity/signal.js';
import type { Bind } from './content.js';
import type { HoleSyntax } from './holes.js';

/** Compiles a `data-*` attribute, once for a template. It throws on a mistake. */
export type Prepare = (directive: Directive) => Bind;

/** Compiles a `<template>` that fills a block. It is bound to the comment that ends the block. */
export type PrepareBlock = (template: Element, label: string, syntax: HoleSyntax) => Bind<Comment>;

/** A state element's properties. An effect runs again only for those that it has read. */
export type Settings = Signal<Record<string, unknown>>;

/** Carries out an attribute on every state element. It may return a function that undoes its work. */
export type AttributeEffect = (settings: Settings, watcher: SharedWatcher) => (() => void) | void;

/** The names that a feature adds to markup. */
export interface Registration {
  /** By what follows `data-`. A name that ends in `-` is a family, as in `data-attr-*`. */
  bindings?: Record<string, Prepare>;
  functions?: Record<string, Callee>;
  attributes?: Record<string, AttributeEffect>;
  /** By the attribute that marks the `<template>`. */
  blocks?: Record<string, PrepareBlock>;
  tags?: Record<string, CustomElementConstructor>;
}

type TableName = Exclude<keyof Registration, 'tags'>;

function table<Name extends TableName>(name: Name): Signal<NonNullable<Registration[Name]>> {
  return pageWide(name, new Signal({}));
}

// The tables are signals, so markup that is already in the page picks up what is added later.
export const bindings = table('bindings');
export const functions = table('functions');
export const attributes = table('attributes');
export const blocks = table('blocks');
export const hooks = pageWide('hooks', new Signal<Hooks>({}));

/** A hook that this release has registered. It may call several functions. */
const EXTENSIBLE = Symbol.for('statekeep.extensible');
type Hook = ((...args: unknown[]) => unknown) & { [EXTENSIBLE]?: true };

/** The features whose hooks some copy of the library has added. */
const hooked = pageWide('hooked', new Set<string>());

/** Adds a feature's hooks behind those of other features, unless another copy has added them. */
export function addHooks(feature: string, added: Hooks): void {
  if (hooked.has(feature)) return;
  hooked.add(feature);
  const all = { ...hooks.value } as Record<string, Hook | undefined>;
  for (const [name, hook] of Object.entries(added as Record<string, Hook>)) {
    const earlier = all[name];
    // The hook of an older release already does the work of all the features of that release.
    if (earlier && !earlier[EXTENSIBLE]) continue;
    const both: Hook = (...args) => {
      const answer = earlier!(...args);
      return hook(...args) ?? answer;
    };
    all[name] = Object.assign(earlier ? both : hook, { [EXTENSIBLE]: true as const });
  }
  hooks.set(all);
}

/** Adds a feature's markup. A name that the page or another copy has taken is left alone. */
export function register({ tags = {}, ...tables }: Registration): void {
  for (const [name, added] of Object.entries(tables)) {
    const known = table(name as TableName);
    known.set({ ...added, ...known.value });
  }
  for (const [tag, element] of Object.entries(tags)) {
    if (!globalThis.customElements?.get(tag)) globalThis.customElements?.define(tag, element);
  }
}

/** The binding for an attribute, and the part of its name that is left over. */
export function findBinding(attribute: string): [Prepare, string] | undefined {
  if (!attribute.startsWith('data-')) return undefined;
  const name = attribute.slice('data-'.length);
  const known = bindings.value;
  const entry = Object.hasOwn(known, name)
    ? name
    : Object.keys(known).find((family) => family.endsWith('-') && name.startsWith(family));
  return entry ? [known[entry]!, name.slice(entry.length)] : undefined;
}
