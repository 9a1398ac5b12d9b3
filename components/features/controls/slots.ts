/*
 * The kinds of control that a lean build may leave out. Without its kind a control is reported, and
 * is never read as a text field.
 */
import type { Lang } from '../../template/language.js';
import { Slot } from '../../template/slot.js';
import type { Control } from './control.js';
import type { Kind } from './kinds/kind.js';
import type { Unreadable } from './unreadable.js';

export const selectKind = new Slot<Kind>('select', 'A <select>');
export const editableKind = new Slot<Kind>('editable', 'An editable element');

/** `opaque` is for an element that tells its value only to its form. */
export const customKinds = new Slot<{ custom: Kind; opaque: Kind }>(
  'custom-controls',
  'A custom element as a control',
);

export const numberFields = new Slot<{
  read(typed: string, lang: Lang): number | null | Unreadable;
  show(number: number, lang: Lang): string;
}>('number-fields', 'A control for a number');

/** Applies HTML's constraints to the value that a control stores. */
export const constraints = new Slot<{
  /** Call it when the text has changed. `isFinished` says that the user has ended the edit. */
  check(control: Control, isFinished: boolean): void;
  /** Why the value breaks the constraints, or `''`. */
  problemOf(control: Control): string;
}>('constraints', 'data-bind-valid');
