import { StateError } from '../../../src/errors.js';
import { bindingOf, ControlBinding } from './binding.js';
import { isControl, type Control } from './control.js';
import { remember } from './convert.js';
import type { ControlModel } from './model.js';
import { kindOf } from './table.js';
import { Unreadable } from './unreadable.js';

export type { ControlBinding, ControlModel as Port };
export { isControl };
export { langOf } from './lang.js';
export { followForms } from './native-form.js';

/** Binds a control both ways. Nothing is shown until the first `refresh()`. */
export function bindControl(element: Element, model: ControlModel): ControlBinding {
  return new ControlBinding(element as Control, model);
}

/** The value that a control would store. Throws where its text cannot be read as its type. */
export function typedValue(element: Element): unknown {
  if (!isControl(element)) return (element as Partial<Control>).value;
  const value = kindOf(element).read(element, bindingOf(element)?.sample);
  if (value instanceof Unreadable) throw new StateError('value', value.message);
  return value;
}

/** Keeps the type of a `value` that a binding has just set on an option, radio or checkbox. */
export function rememberValue(element: Element, value: unknown): void {
  remember(element, value);
  bindingOf(element)?.redraw();
}
