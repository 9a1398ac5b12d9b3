import { StateError } from '../../../src/errors.js';
import type { FormController } from './controller.js';
import type { Problem } from './messages.js';

export function refuse({ fields, messages }: FormController, problems: Problem[]): void {
  if (fields.form) messages.refuse(fields.form, problems, fields.controls);
}

/** Tells of the problems that the user cannot see at their fields, as problems of the whole form. */
export function showUnseen({ element, messages }: FormController, problems: Problem[]): void {
  const unseen = problems.filter((problem) => problem.key && !messages.canBeSeen(problem));
  if (!unseen.length) return;
  const message = unseen.map((problem) => `${nameFor(problem)}: ${problem.message}`).join(' ');
  messages.show({ key: '', message, controls: [] });
  element.showFailure(new StateError('value', message, { path: unseen[0]!.key }));
}

function nameFor({ controls, key }: Problem): string {
  return controls[0]?.labels?.[0]?.textContent?.trim() || key;
}

/** Shows the problems that stop a submit, and returns the error that lists them. */
export function showRefusal(
  controller: FormController,
  key: string,
  problems: Problem[],
  cause?: unknown,
): StateError {
  refuse(controller, problems);
  showUnseen(controller, problems);
  const list = problems.map((one) => `${one.key || 'the form'}: ${one.message}`).join('; ');
  const message = `<state-form> was not submitted. Correct ${list}`;
  return new StateError('value', message, { path: key, cause });
}

/** Shows a failed submit to the visitor, and reports it. */
export function showFailure({ element, messages }: FormController, error: StateError): void {
  messages.show({ key: '', message: error.summary ?? error.message, controls: [] });
  element.showFailure(error);
  element.report(error);
}
