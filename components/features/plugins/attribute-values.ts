import type { Reader } from '../../interop.js';
import { Signal } from '../../reactivity/signal.js';
import { native } from '../../template/native.js';

/** For each element, the attributes that features follow. */
const followed = new WeakMap<Node, Signal<Record<string, string | undefined>>>();

let observer: MutationObserver | undefined;

function refresh(element: Element, name: string): void {
  const values = followed.get(element)!;
  const value = native(element).getAttribute(name) ?? undefined;
  if (!(name in values.value) || values.value[name] !== value)
    values.set({ ...values.value, [name]: value });
}

/**
 * An attribute that wakes `reader` when it changes. A custom element cannot add to the attributes
 * that it observes once it is defined, and a feature may come later than that.
 */
export function attributeValue(
  element: Element,
  name: string,
  reader: Reader | undefined,
): string | undefined {
  if (!followed.has(element)) followed.set(element, new Signal({}));
  const values = followed.get(element)!;
  const isNew = !(name in values.value);
  refresh(element, name);
  if (isNew) {
    observer ??= new MutationObserver((records) => {
      for (const { target, attributeName } of records) refresh(target as Element, attributeName!);
    });
    observer.observe(element, { attributeFilter: Object.keys(values.value) });
  }
  return values.field(name, reader);
}
