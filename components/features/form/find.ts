import { isControl, isCustom } from '../../template/dom.js';
import { native } from '../../template/native.js';
import type { Control } from '../controls/control.js';
import { isOpaque } from '../controls/form-entries.js';

function hasForm(root: ParentNode): boolean {
  const templates = [...root.querySelectorAll('template')];
  return !!root.querySelector('form') || templates.some(({ content }) => hasForm(content));
}

/** Moves the children of `host` into `form`, without taking the focus from them. */
export function moveInto(form: HTMLFormElement, host: Element): void {
  // The JSON defaults must stay a child of the element.
  const children = [...host.childNodes].filter(
    (child) => child !== form && !(child instanceof HTMLScriptElement),
  );
  if (native(form).parentNode !== host) host.append(form);
  if (!children.length) return;
  const focused = host.querySelector<HTMLElement>(':focus');
  native(form).append(...children);
  focused?.focus();
}

/** Puts a form around the children of `host`, unless the author wrote one. */
export function makeForm(host: Element): HTMLFormElement | undefined {
  if (hasForm(host)) return;
  const form = document.createElement('form');
  moveInto(form, host);
  return form;
}

/** Whether `host` is the nearest element of its kind around `element`. */
export function belongsTo(host: Element, element: Element): boolean {
  return native(element).closest(host.localName) === host;
}

export function findForm(host: Element): HTMLFormElement | undefined {
  return [...host.querySelectorAll('form')].find((form) => belongsTo(host, form));
}

export function precedes(a: Node, b: Node): boolean {
  return !!(a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING);
}

/** The name of a control. An editor has that of the hidden input which its `input` attribute names. */
export function nameOf(control: Element): string {
  const id = isCustom(control) && control.getAttribute('input');
  const input = id ? (control.getRootNode() as Partial<Document>).getElementById?.(id) : null;
  const isStorage = input instanceof HTMLInputElement && input.type === 'hidden';
  return control.getAttribute('name') || (isStorage ? input.name : '');
}

/** The custom elements that belong to `form` by HTML's rule, be they form-associated or not. */
function findCustom(form: HTMLFormElement): Element[] {
  const { id, getRootNode, querySelectorAll } = native(form);
  const root = native(getRootNode() as ParentNode);
  const associated = id ? root.querySelectorAll(`[form="${CSS.escape(id)}"]`) : [];
  return [...querySelectorAll('[name],[input]'), ...associated].filter((element) => {
    if (!isCustom(native(element))) return false;
    // Some component libraries reflect an empty `form`.
    const owner = element.getAttribute('form');
    return owner ? owner === id : element.closest('form') === form;
  });
}

/** The named controls of `form` in document order, with those that name it in `form`. */
export function findControls(form: HTMLFormElement): Control[] {
  const custom = findCustom(form);
  const controls = [...new Set([...native(form).elements, ...custom])].filter(
    (element): element is Control =>
      !!nameOf(element) &&
      (isControl(element) || isOpaque(element)) &&
      !element.closest('datalist'),
  );
  return custom.length ? controls.sort((a, b) => (precedes(a, b) ? -1 : 1)) : controls;
}
