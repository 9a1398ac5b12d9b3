import type { Reader } from '../../interop.js';
import { Signal } from '../../reactivity/signal.js';
import { native } from '../../template/native.js';

/** The values of the attributes that features follow on one element. */
class AttributeValues extends Signal<Record<string, string | undefined>> {
  /** How many of `names` are observed on it. */
  observed = 0;
}

const followed = new WeakMap<Node, AttributeValues>();
/** All attributes that have been asked for. Every state element is asked for the same ones. */
const names: string[] = [];

let observer: MutationObserver | undefined;

function refresh(element: Element, name: string): void {
  const values = followed.get(element)!;
  const value = native(element).getAttribute(name) ?? undefined;
  if (values.value[name] !== value) values.set({ ...values.value, [name]: value });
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
  if (!followed.has(element)) followed.set(element, new AttributeValues({}));
  if (!names.includes(name)) names.push(name);
  const values = followed.get(element)!;
  if (values.observed < names.length) {
    values.observed = names.length;
    observer ??= new MutationObserver((records) => {
      for (const { target, attributeName } of records) refresh(target as Element, attributeName!);
    });
    observer.observe(element, { attributeFilter: names });
  }
  refresh(element, name);
  return values.field(name, reader);
}
