import { BOUND_VALUE } from '../../../src/interop.js';
import type { Fields } from '../../../src/tree/nodes.js';
import { templateError } from '../errors.js';
import { hooks } from '../registry.js';
import { assertSafe, isScriptUrl } from './safety.js';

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

/** The last text bound to `style`. The browser rewrites the attribute, so that cannot be compared. */
const styleTexts = new WeakMap<Element, string | null>();

/** Sets `style` through the CSSOM, which a strict policy allows. What `data-style-*` set stays. */
function setStyles(element: HTMLElement, text: string | null): void {
  if (styleTexts.get(element) === text) return;
  styleTexts.set(element, text);
  const { style, attributes } = element;
  const own = [...attributes].flatMap(({ name }) => /^data-style-(.+)/.exec(name)?.[1] ?? []);
  const values = own.map((name) => style.getPropertyValue(name));
  if (text === null) element.removeAttribute('style');
  else style.cssText = text;
  own.forEach((name, i) => values[i] && style.setProperty(name, values[i]));
}

/** `text`, and the classes that `data-class-*` has set. */
function withOwnClasses(element: Element, text: string | null): string | null {
  if (!element.hasAttribute('class')) return text;
  const own = [...element.classList].filter((name) => element.hasAttribute(`data-class-${name}`));
  return own.length ? [...new Set([...(text?.match(/\S+/g) ?? []), ...own])].join(' ') : text;
}

function attributeText(name: string, value: unknown): string | null {
  if (typeof value === 'boolean' && !name.startsWith('aria-')) return value ? '' : null;
  return value == null ? null : String(value);
}

/** Keeps the type of a bound `value`, so that an option, radio or checkbox can store it. */
export function rememberValue(
  element: Element & { [BOUND_VALUE]?: unknown },
  value: unknown,
): void {
  element[BOUND_VALUE] = value;
  hooks.value.valueBound?.(element);
}

/** Sets or removes an attribute that `assertSafe` has passed. */
export function setAttribute(element: HTMLElement, value: unknown, name: string): void {
  let text = attributeText(name, value);
  if (text && isScriptUrl(element, name, text)) text = null;
  if (name === 'class') text = withOwnClasses(element, text);
  if (element instanceof SVGElement) name = svgName(element, name);
  if (name === 'style') setStyles(element, text);
  else if (text === null) element.removeAttribute(name);
  else if (text !== element.getAttribute(name)) {
    if (name.startsWith('xlink:')) element.setAttributeNS(XLINK, name, text);
    else element.setAttribute(name, text);
  }
  if (name === 'value') rememberValue(element, value);
}

/** What `data-attrs` set last. It is kept by element, as a binding ends when that is detached. */
const givenAttributes = new WeakMap<Element, Fields>();

export function setAttributes(element: HTMLElement, value: unknown): void {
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
      setAttribute(element, Object.hasOwn(next, name) ? next[name] : null, lower);
    } catch (error) {
      // One bad name must not keep the good ones back.
      refusal = error;
    }
  }
  if (refusal) throw refusal;
}

export function setClass(element: HTMLElement, value: unknown, name: string): void {
  // Most rows have no class at all, and asking for their `classList` would allocate one.
  if (value || element.hasAttribute('class')) element.classList.toggle(name, !!value);
}

export function setStyle({ style }: HTMLElement, value: unknown, name: string): void {
  style.setProperty(name, value === false ? '' : String(value ?? ''));
}

/** Toggles `hidden`, which the library's style sheet makes win over the page's `display` rules. */
export function setShown(element: HTMLElement, value: unknown): void {
  element.toggleAttribute('hidden', !value);
  if (value && element.hasAttribute('style') && element.style.display === 'none') {
    element.style.display = '';
  }
}
