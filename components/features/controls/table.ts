import { isControl, isCustom } from '../../template/dom.js';
import type { Control } from './control.js';
import { checkbox, isSwitch, radio } from './kinds/check.js';
import { custom } from './kinds/custom.js';
import { editable, isEditable } from './kinds/editable.js';
import { file } from './kinds/file.js';
import type { Kind } from './kinds/kind.js';
import { isOpaque, opaque } from './kinds/opaque.js';
import { select } from './kinds/select.js';
import { text } from './kinds/text.js';

/** The native controls that do not hold text, by their `type`. */
const NATIVE: Partial<Record<string, Kind>> = {
  checkbox,
  radio,
  file,
  'select-one': select,
  'select-multiple': select,
};

/** How a control is read and shown. A custom element must be defined by now. */
export function kindOf(control: Control): Kind {
  if (!isControl(control as Element) && isEditable(control)) return editable;
  if (!isCustom(control)) return NATIVE[control.type] ?? text;
  const property = control.getAttribute('data-bind-prop');
  if (!property && isSwitch(control)) return checkbox;
  if (isOpaque(control)) return opaque;
  if (property ? property !== 'checked' : !('checked' in control)) return custom;
  return /radio/.test(`${control.localName} ${control.type} ${control.role}`) ? radio : checkbox;
}
