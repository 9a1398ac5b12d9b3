import { BOUND, OWNED } from '../markers.js';
import { native } from '../native.js';
import { Slot } from '../slot.js';

/** The markup that can bind a whole `class` or `style`: holes, `data-attr-*` and `data-attrs`. */
export type Binder = 'holes' | 'attr' | 'attrs';

/** What each binder has put into the `class` and `style` of one element. The rest is not ours. */
export interface Ownership {
  class?: Partial<Record<Binder, string[]>>;
  /** For each property, the value that was bound and the one that it replaced. */
  style?: Partial<Record<Binder, Record<string, [bound: string, replaced: string]>>>;
}

const OWNERSHIP = Symbol();
type Owner = Element & { [OWNERSHIP]?: Ownership };

/**
 * Lets `change` read and edit the ownership of `element`. Outside rows it is kept in an attribute,
 * so that a copy of the element inherits it, and a morph resets it with the classes and styles.
 */
export function withOwnership(element: Owner, change: (ownership: Ownership) => void): void {
  const dom = native(element);
  if (!dom.hasAttribute(BOUND)) return change((element[OWNERSHIP] ??= {}));
  const before = dom.getAttribute(OWNED);
  const ownership = JSON.parse(before ?? '{}') as Ownership;
  change(ownership);
  const after = JSON.stringify(ownership);
  if (after !== before) dom.setAttribute(OWNED, after);
}

/** Shows a bound `class`. The `fixed` classes stand beside its holes. */
export const classBinder = /* @__PURE__ */ new Slot<
  (element: Element, value: unknown, binder: Binder, fixed?: readonly string[]) => void
>('classes', 'A bound class');

/** Shows a bound `style`. With `forced`, it also sets again what has not changed. */
export const styleBinder = /* @__PURE__ */ new Slot<
  (element: HTMLElement, value: unknown, binder: Binder, forced: boolean) => void
>('styles', 'A bound style');

export function splitClasses(text: string | null): string[] {
  return text?.match(/\S+/g) ?? [];
}
