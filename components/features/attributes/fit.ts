import type { Rule } from '../../template/bindings/binding.js';
import { isKeyAttribute, isStateElement } from '../../template/compile-context.js';

/** With a hole that is empty, `users.{{ id }}` is no key at all. */
function inKey(value: string): string | null {
  return value || null;
}

/** A quote from a value must not end its string. */
function inJson(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}

/** After `name=` in a query, a value stays one value. The escapes that it has already are kept. */
function inAddress(value: string, before: string): string {
  if (!/^[^#]*\?([^#]*&)?[^#&=]+=$/.test(before)) return value;
  return value.replace(/[&#+]|%(?![\da-f]{2})/gi, encodeURIComponent);
}

/** How a hole's value is fitted into the text around it, in the attributes that a state element parses. */
export function fitOf(element: Element, name: string): Rule<HTMLElement>['fit'] {
  if (isKeyAttribute(element, name)) return inKey;
  if (!isStateElement(element)) return undefined;
  if (name.endsWith('headers')) return inJson;
  return name === 'src' || name === 'url' ? inAddress : undefined;
}
