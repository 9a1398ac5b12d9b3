import { pageWide } from '../../../src/interop.js';
import type { Bind } from '../content.js';
import { Signal } from '../../reactivity/signal.js';

/** One `data-*` attribute, as the markup has it. */
export interface Directive {
  readonly element: Element;
  /** What follows the name of a family, as `href` does in `data-attr-href`. */
  readonly name: string;
  readonly source: string;
  /** Its place in the markup, for messages. */
  readonly label: string;
}

/** Compiles a directive, once for a template. It throws on a mistake. */
export type Prepare = (directive: Directive) => Bind;

/** The bindings, by what follows `data-`. A name that ends in `-` is a family. */
export const bindings = pageWide('bindings', new Signal<Record<string, Prepare>>({}));

/** The entry for an attribute, and the part of its name that is left over. */
export function findBinding(attribute: string): [Prepare, string] | undefined {
  if (!attribute.startsWith('data-')) return undefined;
  const name = attribute.slice('data-'.length);
  const table = bindings.value;
  const entry = Object.hasOwn(table, name)
    ? name
    : Object.keys(table).find((family) => family.endsWith('-') && name.startsWith(family));
  return entry ? [table[entry]!, name.slice(entry.length)] : undefined;
}
