import { definedKindOf } from '../../plugin/defined.js';
import type { ControlKind } from '../../plugin/types.js';
import { isControl, isCustom } from '../../template/dom.js';
import { missingFeature } from '../../template/missing.js';
import { usage } from '../../template/slot.js';
import { isEditable, isSelect, type Control } from './control.js';
import { dataTypeOf } from './convert.js';
import { isOpaque } from './form-entries.js';
import { checkbox, isSwitch, radio } from './kinds/check.js';
import { INPUT_AND_CHANGE, type Kind } from './kinds/kind.js';
import { NUMERIC, text } from './kinds/text.js';
import { customKinds, editableKind, numberFields, selectKind } from './slots.js';

/** The kinds that have been made from those of `defineFeature`. */
const defined = new WeakMap<ControlKind, Kind>();

function toKind(own: ControlKind): Kind {
  const read = (control: Control): unknown => own.read(control);
  return {
    events: () => own.events ?? INPUT_AND_CHANGE,
    raw: read,
    read,
    show: (control, value) => own.show(control, value),
    touched: own.wasEdited?.bind(own),
  };
}

function nativeKind(control: Control): Kind {
  const { type } = control;
  if (type === 'checkbox') return checkbox;
  if (type === 'radio') return radio;
  if (type === 'file') throw missingFeature('A file input', 'file');
  if (isSelect(control)) return selectKind.get();
  // The lack of number fields is reported now, and not at the first key.
  if (NUMERIC.test(type) || dataTypeOf(control) === 'number') numberFields.get();
  return text;
}

/**
 * How a control is read and shown. A custom element must be defined by now. It throws where the
 * feature for that kind is not loaded.
 */
export function kindOf(control: Control): Kind {
  const own = definedKindOf(control);
  if (own) {
    usage.onUse?.(own.feature, `<${control.localName}>`);
    if (!defined.has(own.kind)) defined.set(own.kind, toKind(own.kind));
    return defined.get(own.kind)!;
  }
  if (!isControl(control as Element) && isEditable(control)) return editableKind.get();
  if (!isCustom(control)) return nativeKind(control);
  const { custom, opaque } = customKinds.get();
  const property = control.getAttribute('data-bind-prop');
  if (!property && isSwitch(control)) return checkbox;
  if (isOpaque(control)) return opaque;
  if (property ? property !== 'checked' : !('checked' in control)) return custom;
  return /radio/.test(`${control.localName} ${control.type} ${control.role}`) ? radio : checkbox;
}
