import type { Control } from '../controls/control.js';
import { isChosen, valueOfChoice, valuesOfChoices } from '../controls/convert.js';
import { INPUT_AND_CHANGE, type Kind } from '../controls/kinds/kind.js';

function asSelect(control: Control): HTMLSelectElement {
  return control as Element as HTMLSelectElement;
}

function selected(control: Control): HTMLOptionElement[] {
  return [...asSelect(control).options].filter((option) => option.selected);
}

function isEnabled(option: HTMLOptionElement): boolean {
  return !option.disabled && !option.closest('optgroup[disabled]');
}

/** The options that the markup selects; a drop-down falls back on the first that is enabled. */
function defaults(control: Control): HTMLOptionElement[] {
  const options = [...asSelect(control).options];
  const marked = options.filter((option) => option.defaultSelected);
  if (control.multiple) return marked;
  if (marked.length || control.size > 1) return marked.slice(-1);
  return options.filter(isEnabled).slice(0, 1);
}

/**
 * A `<select>`. With no option for the stored value, it shows none. It reads as `undefined` then,
 * and also while it shows a disabled option.
 */
export const select: Kind = {
  events: () => INPUT_AND_CHANGE,
  raw: (control) => selected(control).map((option) => option.value),
  read(control, sample, stored) {
    // The user cannot clear a disabled option, so its item stays as it is stored.
    const isStored = (option: HTMLOptionElement): boolean =>
      Array.isArray(stored) && stored.some((item) => isChosen(option, control, item));
    const options = selected(control).filter((option) => isEnabled(option) || isStored(option));
    if (control.multiple) return valuesOfChoices(options, control, sample);
    return options[0] && valueOfChoice(options[0], control, sample);
  },
  show(control, value) {
    const options = [...asSelect(control).options];
    const values: unknown[] = control.multiple && Array.isArray(value) ? value : [value];
    const chosen =
      value === undefined
        ? defaults(control)
        : options.filter((option) => values.some((item) => isChosen(option, control, item)));
    if (control.multiple) for (const option of options) option.selected = chosen.includes(option);
    // Of two options with one value, the one that the user picked stays.
    else if (!chosen.some((option) => option.selected)) {
      asSelect(control).selectedIndex = chosen[0]?.index ?? -1;
    }
  },
  touched(control) {
    // Rendering options can shift the selection too, so only the focus proves that a person did.
    const usual = defaults(control);
    return control.matches(':focus') && selected(control).some((one) => !usual.includes(one));
  },
};
