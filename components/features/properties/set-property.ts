import type { Fields } from '../../../src/tree/nodes.js';
import { rememberValue, withBlobAddress } from '../../template/bindings/bound-value.js';
import { isScriptUrl } from '../../template/bindings/safety.js';
import { awaitsDefinition, isCustom } from '../../template/dom.js';
import { native } from '../../template/native.js';

export function setProperty(element: HTMLElement, value: unknown, name: string): void {
  const target = native(element) as unknown as Fields;
  if (!isCustom(element)) value = withBlobAddress(element, name, value);
  const isDropped = isScriptUrl(element, name, value);
  if (isCustom(element)) target[name] = isDropped ? undefined : value;
  else if (isDropped) native(element).removeAttribute(name.toLowerCase());
  else target[name] = value ?? (typeof target[name] === 'string' ? '' : value);
  if (name === 'value') rememberValue(element, value);
  if (awaitsDefinition(element)) setOnceDefined(element, name);
}

/** The properties that were set on an element before its definition. */
const early = new WeakMap<Element, Map<string, unknown>>();

/** A property that is set before the definition hides its accessor, or is lost to a class field. */
function setOnceDefined(element: HTMLElement, name: string): void {
  const target = element as unknown as Fields;
  if (!early.has(element)) {
    early.set(element, new Map());
    void customElements.whenDefined(element.localName).then(() => {
      customElements.upgrade(element);
      for (const [property, value] of early.get(element)!) {
        delete target[property];
        target[property] = value;
      }
      early.delete(element);
    });
  }
  early.get(element)!.set(name, target[name]);
}
