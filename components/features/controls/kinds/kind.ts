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
  /** Hears that the control is bound. */
  prepare?(control: Control): void;
  /** Only an editable element has this: how many characters stand before the caret, if that is in it. */
  caretIn?(control: Control): number | undefined;
}

/** Some autofills and test tools fire only one of the two. */
export const INPUT_AND_CHANGE = ['input', 'change'];

/** The events of a custom element. Libraries tend to name them like their tags, as in `sl-change`. */
export function customEvents(control: Control): string[] {
  const prefixed = INPUT_AND_CHANGE.map((type) => control.localName.replace(/-.*/, `-${type}`));
  return [...INPUT_AND_CHANGE, ...prefixed];
}
