import { isCustom } from '../../../template/dom.js';
import type { Control } from '../control.js';
import { dataTypeOf, isChosen, valueOfChoice } from '../convert.js';
import { custom } from './custom.js';
import type { Kind } from './kind.js';

const CHANGE = ['change'];

/** Whether a checkbox stands for a value of its own, and not just for yes or no. */
export function hasValue(control: Control): boolean {
  return control.hasAttribute('value') || (control.value ?? 'on') !== 'on';
}

function byDefault(control: Control): boolean {
  return control.defaultChecked ?? control.hasAttribute('checked');
}

const common = {
  events: (control) => (isCustom(control) ? custom.events(control) : CHANGE),
  raw: (control) => control.checked,
} satisfies Partial<Kind>;

/** A checkbox on its own. Boxes that make a list are read together, in group.ts. */
export const checkbox: Kind = {
  ...common,
  read(control) {
    const type = dataTypeOf(control);
    const checked = !!control.checked;
    return type === 'number' ? Number(checked) : type === 'string' ? String(checked) : checked;
  },
  show(control, value) {
    if (value === undefined) control.checked = byDefault(control);
    else if (typeof value === 'boolean') control.checked = value;
    else if (Array.isArray(value)) {
      control.checked = value.some((item) => isChosen(control, control, item));
    } else if (hasValue(control)) control.checked = isChosen(control, control, value);
    else control.checked = !!value && value !== 'false';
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
