import { isControl } from '../../template/dom.js';
import type { Control } from '../controls/control.js';

// This file avoids a form's own properties, since a field named `id` or `elements` hides them.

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
  if (form.parentNode !== host) host.append(form);
  if (!children.length) return;
  const focused = host.querySelector<HTMLElement>(':focus');
  form.append(...children);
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
  return element.closest(host.localName) === host;
}

export function findForm(host: Element): HTMLFormElement | undefined {
  return [...host.querySelectorAll('form')].find((form) => belongsTo(host, form));
}

/** The named controls of `form` in document order, with those that name it in `form`. */
export function findControls(form: HTMLFormElement): Control[] {
  const id = form.getAttribute('id');
  const root = form.getRootNode() as ParentNode;
  const associated = id ? [...root.querySelectorAll(`[form="${CSS.escape(id)}"]`)] : [];
  const inside = [...form.querySelectorAll('[name]')];
  const all = new Set([...inside, ...associated]);
  const controls = [...all].filter((element): element is Control => {
    // Some component libraries reflect an empty `form`.
    const owned = element.getAttribute('form')
      ? element.getAttribute('form') === id
      : element.closest('form') === form;
    return owned && !!element.getAttribute('name') && isControl(element);
  });
  const precedes = (a: Node, b: Node): number =>
    a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1;
  return associated.length ? controls.sort(precedes) : controls;
}
