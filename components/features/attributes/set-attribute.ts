import type { Fields } from '../../../src/tree/nodes.js';
import { textOf } from '../../template/bindings/binding.js';
import { rememberValue, withBlobAddress } from '../../template/bindings/bound-value.js';
import { showInControl } from '../../template/bindings/control-state.js';
import { classBinder, styleBinder, type Binder } from '../../template/bindings/ownership.js';
import { assertSafe, isScriptUrl } from '../../template/bindings/safety.js';
import { templateError } from '../../template/errors.js';
import { native } from '../../template/native.js';

const CONTROL_STATE = /^(value|checked|selected)$/;
const XLINK = 'http://www.w3.org/1999/xlink';

/** The HTML parser lowers the case of `data-attr-viewBox`; the element's own properties tell it. */
const svgNames = new Map<string, string>();

function svgName(element: Element, name: string): string {
  const id = `${element.localName} ${name}`;
  if (!svgNames.has(id)) {
    svgNames.set(id, name);
    for (const property in element) {
      const animated = (element as unknown as Fields)[property];
      if (property.toLowerCase() === name && Object(animated).baseVal !== undefined) {
        svgNames.set(id, property);
      }
    }
  }
  return svgNames.get(id)!;
}

/** The attributes that take a word for yes and one for no, and not their presence. */
const SPELLED_OUT = /^(aria-|(draggable|spellcheck|contenteditable|writingsuggestions)$)/;

function attributeText(name: string, value: unknown): string | null {
  if (typeof value !== 'boolean') return value == null ? null : textOf(value);
  if (name === 'translate') return value ? 'yes' : 'no';
  return SPELLED_OUT.test(name) ? String(value) : value ? '' : null;
}

/** Sets or removes an attribute that `assertSafe` has passed. */
export function setAttribute(
  element: HTMLElement,
  value: unknown,
  name: string,
  previous: unknown,
  binder: Binder = 'attr',
): void {
  if (name === 'class') return classBinder.get()(element, value, binder);
  if (name === 'style') return styleBinder.get()(element, value, binder, value === previous);
  const dom = native(element);
  let text = attributeText(name, withBlobAddress(element, name, value));
  if (text && isScriptUrl(element, name, text)) text = null;
  if (element instanceof SVGElement) name = svgName(element, name);
  if (text === null) dom.removeAttribute(name);
  else if (text !== dom.getAttribute(name)) {
    if (name.startsWith('xlink:')) dom.setAttributeNS(XLINK, name, text);
    else dom.setAttribute(name, text);
  }
  if (name === 'value') rememberValue(element, value);
  if (CONTROL_STATE.test(name)) showInControl(element, name, text);
}

/** What `data-attrs` set last. It is kept by element, as a binding ends when that is detached. */
const givenAttributes = new WeakMap<Element, Fields>();

export function setAttributes(
  element: HTMLElement,
  value: unknown,
  _: string,
  last: unknown,
): void {
  if (value && typeof value !== 'object') {
    throw templateError('An object of attributes is needed, as in { title: tip }.');
  }
  const next = { ...(value as Fields) };
  const previous = givenAttributes.get(element);
  givenAttributes.set(element, next);
  let refusal: unknown;
  for (const name in { ...previous, ...next }) {
    try {
      assertSafe(element, name);
      const lower = element instanceof SVGElement ? name : name.toLowerCase();
      const given = Object.hasOwn(next, name) ? next[name] : null;
      // A change of one attribute must not undo what the user has done to a control since.
      if (value !== last && CONTROL_STATE.test(name) && last && given === previous?.[name])
        continue;
      setAttribute(element, given, lower, value === last ? given : undefined, 'attrs');
    } catch (error) {
      // One bad name must not keep the good ones back.
      refusal = error;
    }
  }
  if (refusal) throw refusal;
}
