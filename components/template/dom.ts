import { definedKindOf } from '../plugin/defined.js';
import { native } from './native.js';

const BUTTON = /^(submit|reset|button|image)$/;

export function isCustom(element: Element): boolean {
  return native(element).localName.includes('-');
}

/** Whether this is a custom element that cannot be asked for its value yet. */
export function awaitsDefinition(element: Element): boolean {
  return isCustom(element) && !element.matches(':defined');
}

/** Whether `element` holds a value that a person edits. One that is not defined yet may. */
export function isControl(element: Element): element is HTMLInputElement {
  if (definedKindOf(element)) return true;
  if (element instanceof HTMLFormElement || BUTTON.test((element as HTMLInputElement).type))
    return false;
  if (!isCustom(element)) return /^(input|select|textarea)$/.test(element.localName);
  return (
    'value' in element ||
    'checked' in element ||
    element.hasAttribute('data-bind-prop') ||
    awaitsDefinition(element)
  );
}
