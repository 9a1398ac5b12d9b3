import { native } from '../../template/native.js';
import { Slot } from '../../template/slot.js';
import type { Control } from '../controls/control.js';
import { Unreadable } from '../controls/unreadable.js';
import type { FormController } from './controller.js';
import { showUnseen } from './failure.js';
import { readField } from './field.js';
import { belongsTo, moveInto } from './find.js';
import { isHidden, observeInput } from './hidden.js';
import { problemOf } from './messages.js';
import { interceptSubmits } from './submit-event.js';
import type { Submitter } from './submit.js';

/** Tells of controls with a `form` attribute as they appear. Without it, the next submit finds them. */
export const outsideControls = new Slot<
  (root: Node, listener: (formId: string) => void, signal: AbortSignal) => void
>('form-outside', 'A control outside its form');

/** The changes of markup that decide whether a control takes part, and how. */
const CHANGES: MutationObserverInit = {
  subtree: true,
  childList: true,
  attributeFilter: [
    'name',
    'form',
    'type',
    'autocomplete',
    'data-secret',
    'data-store',
    'id',
    'input',
    'value',
  ],
  attributeOldValue: true,
};

/** Of the changes to `value`, only a hidden input's count: a script that fills one sets the attribute. */
function concernsFields({ attributeName, target }: MutationRecord): boolean {
  return attributeName !== 'value' || (target as Control).type === 'hidden';
}

/**
 * Listens to the events and the changes of markup that concern a form, until `signal` aborts.
 * Returns the function to call when the state may have changed.
 */
export function connect(
  controller: FormController,
  submitter: Submitter,
  findOwnForm: () => HTMLFormElement | undefined,
  signal: AbortSignal,
): () => void {
  const { element, fields, messages } = controller;
  const listen = (target: EventTarget, type: string, listener: (event: Event) => void): void =>
    target.addEventListener(type, listener, { capture: true, signal });
  const formId = (): string | undefined => fields.form && native(fields.form).id;
  const observer = new MutationObserver((records) => {
    // A password may have been added and shown in one go, before any scan saw its type.
    for (const { target, attributeName, oldValue } of records) {
      if (attributeName === 'type' && oldValue?.toLowerCase() === 'password') {
        const control = target as Element;
        if (control.hasAttribute('name')) control.toggleAttribute('data-secret', true);
      }
    }
    if (records.some(concernsFields)) sync();
  });
  /** Where the form's controls may stand. */
  let scope: Node | undefined;

  /** Repeats the browser's own message in the field's `[data-error-for]`. */
  function onInvalid(event: Event): void {
    const control = event.target as Control;
    const field = fields.byControl.get(control);
    if (!field) return;
    const problem = problemOf(field, control.validationMessage, [control]);
    messages.show(problem);
    // The browser stops the submit for a hidden control too, and tells only the console.
    showUnseen(controller, [problem]);
  }

  /** Says why a number cannot be read once the user leaves it, and not at each key. */
  function onChange(event: Event): void {
    const field = fields.byControl.get(event.target as Control);
    const value = field && readField(field, undefined);
    if (value instanceof Unreadable) messages.show(problemOf(field!, value.message));
  }

  function onEdit(event: Event): void {
    const control = event.target as Control;
    if (!fields.byControl.has(control) || !isHidden(control)) return;
    observeInput(control, event);
    sync();
  }

  function sync(): void {
    try {
      const ownForm = findOwnForm();
      if (ownForm && native(ownForm).parentNode === element) moveInto(ownForm, element);
      controller.sync();
    } catch (error) {
      element.report(error);
    }
    if (!scope) observer.observe(element, CHANGES);
    // Only a form with an id can have controls outside, and only then is the whole root watched.
    const wanted = formId() ? element.getRootNode() : element;
    if (scope === wanted) return;
    scope = wanted;
    listen(scope, 'invalid', onInvalid);
    listen(scope, 'input', onEdit);
    listen(scope, 'change', onEdit);
    listen(scope, 'change', onChange);
    if (scope !== element)
      outsideControls.value?.(scope, (id) => id === formId() && sync(), signal);
  }

  // A live form picks up what was filled in silently, also where the page then cancels the submit.
  listen(element, 'submit', () => element.isLive && sync());
  interceptSubmits(element, (submit) => void submitter.run(submit), signal);
  listen(element, 'reset', (event) => {
    if (belongsTo(element, event.target as Element)) controller.onReset(event);
  });
  signal.addEventListener('abort', () => observer.disconnect());
  return sync;
}
