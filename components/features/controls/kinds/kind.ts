import type { Control } from '../control.js';

/** How one kind of control is read and shown. `kindOf` picks the kind. */
export interface Kind {
  /** The events that tell of an edit, unless `data-bind-event` names others. */
  events(control: Control): readonly string[];
  /** What the control holds, untyped. Two results are `equal` unless it was changed in between. */
  raw(control: Control): unknown;
  /** The value to store, or an `Unreadable`. A choice takes the type of the stored `sample`. */
  read(control: Control, sample: unknown, stored?: unknown): unknown;
  /** Shows a stored value; for `undefined`, the markup's default. */
  show(control: Control, value: unknown): void;
  /** Whether a person changed the control before any script looked at it. */
  touched?(control: Control): boolean;
}

/** Some autofills and test tools fire only one of the two. */
export const INPUT_AND_CHANGE = ['input', 'change'];
