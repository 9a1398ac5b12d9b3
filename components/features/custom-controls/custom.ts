import { StateError } from '../../../src/errors.js';
import type { Control } from '../controls/control.js';
import { dataTypeOf } from '../controls/convert.js';
import { customEvents, type Kind } from '../controls/kinds/kind.js';
import { readText, toText } from '../controls/kinds/text.js';
import { allReadable } from '../controls/unreadable.js';

type Properties = Record<string, unknown>;

/** What each element held before it was first given a stored value. */
const defaults = new WeakMap<Control, unknown>();

function propertyOf(control: Control): string {
  const name = (control.getAttribute('data-bind-prop') ?? 'value').replace(/-(.)/g, (_, letter) =>
    String(letter).toUpperCase(),
  );
  if (/^(innerHTML|outerHTML|srcdoc|__proto__)$/.test(name)) {
    throw new StateError(
      'template',
      `<${control.localName}> cannot have data-bind-prop="${name}". Name the property that holds its value.`,
    );
  }
  return name;
}

function raw(control: Control): unknown {
  const value = (control as unknown as Properties)[propertyOf(control)];
  // The element may change its list in place.
  return Array.isArray(value) ? [...(value as unknown[])] : value;
}

/** A custom element that holds its value in `value`, or in the property that `data-bind-prop` names. */
export const custom: Kind = {
  events: customEvents,
  raw,
  read(control) {
    const read = (value: unknown): unknown =>
      typeof value === 'string' || (dataTypeOf(control) && value != null)
        ? readText(control, toText(control, value))
        : value;
    const value = raw(control);
    return Array.isArray(value) ? allReadable(value.map(read)) : read(value);
  },
  show(control, value) {
    const content = raw(control);
    if (!defaults.has(control)) defaults.set(control, content);
    const initial = defaults.get(control);
    // An element that deals in text is given text, where `data-type` turns it into something else.
    const show = (item: unknown): unknown =>
      (typeof initial === 'string' || Array.isArray(initial)) && dataTypeOf(control)
        ? toText(control, item)
        : item;
    if (value === undefined) value = initial;
    else if (value === null) value = typeof initial === 'string' ? '' : null;
    // A list is copied, since the stored one is frozen.
    else value = Array.isArray(value) ? value.map(show) : show(value);
    (control as unknown as Properties)[propertyOf(control)] = value;
  },
};
