import type { Segment } from '../../../src/path/segments.js';
import { awaitsDefinition } from '../../template/dom.js';
import { bindingOf } from '../controls/binding.js';
import { isDisabled, type Control } from '../controls/control.js';
import { isChosen, nextSample, valuesOfChoices } from '../controls/convert.js';
import { isOpaque, readEntries } from '../controls/form-entries.js';
import { makesList } from '../controls/group.js';
import { checkbox, isChecked, radio } from '../controls/kinds/check.js';
import { kindOf } from '../controls/table.js';
import { allReadable } from '../controls/unreadable.js';
import { isHidden } from './hidden.js';

/** The controls of a form that share one name. */
export interface Field {
  /** As the author spelled it. */
  name: string;
  /** Where its value stands, below the form's `key`. */
  path: readonly Segment[];
  controls: Control[];
  /** Whether it is only sent, and never stored. */
  secret: boolean;
  /** Whether it may have further controls, in rows of a virtual list that are not rendered. */
  isPartial?: boolean;
  /** Whether it is one item of the list that its name stands for, as in a virtual row. */
  isItem?: boolean;
}

function namesList({ name, isItem }: Field): boolean {
  return name.endsWith('[]') && !isItem;
}

function isChoice(control: Control): boolean {
  const kind = kindOf(control);
  return kind === checkbox || kind === radio;
}

/** The controls that give a field its value. A hidden fallback input for servers is left out. */
function valueControls(field: Field): Control[] {
  const { controls } = field;
  const shown = controls.filter((control) => !isHidden(control));
  const fallback = shown.some((one) => isChoice(one) || one.multiple) || !namesList(field);
  return shown.length && fallback ? shown : controls;
}

/** Whether each control holds one item of a list, as three inputs named `tags[]` do. */
function isListOfControls(field: Field, controls: Control[]): boolean {
  return (
    (controls.length > 1 || namesList(field)) &&
    !controls.some((control) => isChoice(control) || control.multiple)
  );
}

/** What one control shows of its field's stored value. */
export function partOf(field: Field, control: Control, stored: unknown): unknown {
  const isList = Array.isArray(stored);
  if (isChoice(control)) {
    return isList && kindOf(control) === radio && namesList(field) ? stored[0] : stored;
  }
  const controls = valueControls(field);
  if (!isListOfControls(field, controls)) return stored;
  return isList ? stored[controls.indexOf(control)] : undefined;
}

/** A field's stored value, with `part` in place of what one control shows of it. */
export function withPart(field: Field, control: Control, stored: unknown, part: unknown): unknown {
  const controls = valueControls(field);
  if (!isListOfControls(field, controls) || !Array.isArray(stored)) return part;
  return stored.map((item: unknown, index) =>
    controls[index] === control ? (part ?? null) : item,
  );
}

function canBeRead(control: Control): boolean {
  return !isDisabled(control) && !awaitsDefinition(control);
}

/** Like `valueControls`, but a hidden input gives the value of a disabled control of its name. */
export function readControls(field: Field): Control[] {
  const controls = valueControls(field);
  return controls.some((one) => canBeRead(one) || isChoice(one))
    ? controls
    : field.controls.filter(isHidden);
}

/** The form's entries do not say which control they are from, so the field is read as a whole. */
function readOpaque(field: Field, first: Control): unknown {
  const values = readEntries(first);
  const isList = namesList(field) || values.length > field.controls.filter(isHidden).length + 1;
  return isList ? allReadable(values) : values.at(-1);
}

/** The value of a field, an `Unreadable`, or `undefined` where it has nothing to store. */
export function readField(field: Field, stored: unknown): unknown {
  const controls = readControls(field);
  const enabled = controls.filter(canBeRead);
  const first = enabled[0];
  if (!first) return undefined;
  if (enabled.some(isOpaque)) return readOpaque(field, first);
  const sample = nextSample(bindingOf(first)?.sample, stored);

  if (kindOf(first) === checkbox && makesList(controls, stored)) {
    // The user cannot clear a disabled box, so its item stays as it is stored.
    const isStored = (box: Control): boolean =>
      Array.isArray(stored) && stored.some((item) => isChosen(box, box, item));
    const ticked = controls.filter((box) =>
      enabled.includes(box) ? isChecked(box) : isStored(box),
    );
    const values = valuesOfChoices(ticked, first, sample);
    if (!field.isPartial || !Array.isArray(stored) || !Array.isArray(values)) return values;
    // The items of the other rows stay, in their places.
    const hasBox = (item: unknown, boxes: Control[]): boolean =>
      boxes.some((box) => isChosen(box, box, item));
    const kept = (stored as unknown[]).filter(
      (item) => hasBox(item, ticked) || !hasBox(item, controls),
    );
    return [...kept, ...(values as unknown[]).filter((_, at) => !isStored(ticked[at]!))];
  }

  const values = enabled
    .map((control) => kindOf(control).read(control, sample, stored))
    .filter((value) => value !== undefined);
  if (!namesList(field) && (controls.length === 1 || isChoice(first))) return values[0];
  return allReadable(values.flat().filter((item) => item !== null || first.type !== 'file'));
}
