import { isCustom } from '../../../template/dom.js';
import type { Control } from '../control.js';
import { dataTypeOf, isChosen, valueOfChoice } from '../convert.js';
import { customEvents, type Kind } from './kind.js';

const CHANGE = ['change'];

/** Whether a checkbox stands for a value of its own, and not just for yes or no. */
export function hasValue(control: Control): boolean {
  return control.hasAttribute('value') || (control.value ?? 'on') !== 'on';
}

/** A switch may say in `selected` whether it is on. Its `value` is then only what it would send. */
export function isSwitch(control: Element & { selected?: unknown }): boolean {
  return typeof control.selected === 'boolean' && !('checked' in control);
}

function propertyOf(control: Control): 'checked' {
  return (isSwitch(control) ? 'selected' : 'checked') as 'checked';
}

export function isChecked(control: Control): boolean {
  return control[propertyOf(control)];
}

function byDefault(control: Control): boolean {
  return control.defaultChecked ?? control.hasAttribute(propertyOf(control));
}

/** Whether a checkbox is ticked for a stored value. */
function isTicked(control: Control, value: unknown): boolean {
  if (value === undefined) return byDefault(control);
  if (typeof value === 'boolean') return value;
  if (Array.isArray(value)) return value.some((item) => isChosen(control, control, item));
  return hasValue(control) ? isChosen(control, control, value) : !!value && value !== 'false';
}

const common = {
  events: (control) => (isCustom(control) ? customEvents(control) : CHANGE),
  raw: isChecked,
} satisfies Partial<Kind>;

/** A checkbox on its own. Boxes that make a list are read together, in group.ts. */
export const checkbox: Kind = {
  ...common,
  read(control) {
    const type = dataTypeOf(control);
    const checked = !!isChecked(control);
    return type === 'number' ? Number(checked) : type === 'string' ? String(checked) : checked;
  },
  show(control, value) {
    control[propertyOf(control)] = isTicked(control, value);
  },
  touched: (control) => control.checked !== control.defaultChecked,
};

/** A radio button. It reads as `undefined` unless it is the checked one. */
export const radio: Kind = {
  ...common,
  read: (control, sample) =>
    control.checked ? valueOfChoice(control, control, sample) : undefined,
  show(control, value) {
    control.checked = value === undefined ? byDefault(control) : isChosen(control, control, value);
  },
  touched: (control) => control.checked && !control.defaultChecked,
};
