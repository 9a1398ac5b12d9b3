import { native } from '../../template/native.js';
import { peekEntries } from '../controls/form-entries.js';

/** One press of a submit button, or its like. */
export interface Submit {
  readonly form: HTMLFormElement;
  readonly button: HTMLButtonElement | null;
  /** The entries of that button. */
  readonly pressed: [name: string, value: string][];
  /** Lets the browser send the form to its `action`, where it is to do so. */
  handOver?: (() => void) | undefined;
}

/** The pressed button's `formmethod` or `formenctype`, in lower case. */
export function overrideOf(button: Element | null, name: 'method' | 'enctype'): string | undefined {
  return button?.getAttribute(`form${name}`)?.toLowerCase();
}

/** Whether an `action` names a place to send to. Pages that handle a submit themselves use the others. */
export function isRealAction(action: string | null | undefined): action is string {
  // Browsers skip white space in a scheme.
  return !/^(#|javascript:|$)/i.test(action?.replace(/\s/g, '') ?? '');
}

export function closesDialog({ form, button }: Submit): boolean {
  return (overrideOf(button, 'method') ?? native(form).method) === 'dialog';
}

export function hasRealAction(submit: Submit): boolean {
  const { form, button } = submit;
  const action = button?.getAttribute('formaction') || native(form).getAttribute('action');
  return isRealAction(action) && !closesDialog(submit);
}

/** Whether the browser takes the button for one of the form's. A component's may be gone, or no button. */
export function hasOwnButton({ form, button }: Submit): boolean {
  const isNative = button?.matches('button, input') && /^(submit|image)$/.test(button.type);
  return !!isNative && button!.form === form;
}

/** Whether a button that is not the form's own has a name to send. A form-associated one sends it itself. */
export function needsEntry({ button }: Submit): boolean {
  return !!button?.name && !('formAssociated' in button.constructor);
}

/**
 * What the pressed button sends: its name and value, or for an image, the point that was clicked.
 * Call it during the submit event, as the button may be gone afterwards.
 */
export function buttonEntries(form: HTMLFormElement, button: Submit['button']): [string, string][] {
  if (!button) return [];
  const { name, value } = button;
  if (!button.matches('input[type=image i]')) return name ? [[name, value]] : [];
  const entries = peekEntries(form, button.form === form ? button : undefined);
  const axes = name ? [`${name}.x`, `${name}.y`] : ['x', 'y'];
  return axes.map((axis) => [axis, String(entries.getAll(axis).at(-1) ?? 0)]);
}
