import { SPACER } from '../../template/markers.js';
import { Slot } from '../../template/slot.js';
import type { Control } from '../controls/control.js';

/** The controls of one form that stand in virtual lists, and so come and go as the user scrolls. */
export interface VirtualFields {
  /** Call it with the form's controls at each scan, before the rest. */
  scan(controls: Control[]): void;
  /** The index of the control's row among all rows, if it stands in a virtual one. */
  indexOf(control: Control): number | undefined;
  /** `name`, with the control's position in it where that is left to the order of the controls. */
  nameFor(name: string, control: Control): string;
  /** Keeps the edit of a control that has left the form, if it has only been scrolled away. */
  keep(control: Control, content: unknown): void;
  /** Gives each kept edit to `show`, once its control is back. That says whether the edit has found its place. */
  recall(show: (control: Control, content: unknown) => boolean): void;
  /** Drops the kept edit that an edit of `control` replaces, or all. */
  forget(control?: Control): void;
  readonly hasEdits: boolean;
  /** Renders all rows, until the function that it gives is called. */
  showAll(): () => void;
}

export const virtualFields = new Slot<(form: Element) => VirtualFields>(
  'form-virtual',
  'A virtual list in a form',
);

export function hasVirtualList(form: Element): boolean {
  return !!form.querySelector(`[${SPACER}]`);
}
