import { StateError } from '../../../src/errors.js';
import type { FormController } from './controller.js';
import type { Problem } from './messages.js';

export function refuse({ fields, messages }: FormController, problems: Problem[]): void {
  if (fields.form) messages.refuse(fields.form, problems, fields.controls);
}

/** Shows the problems that stop a submit, and returns the error that lists them. */
export function showRefusal(
  controller: FormController,
  key: string,
  problems: Problem[],
  cause?: unknown,
): StateError {
  refuse(controller, problems);
  const list = problems.map((one) => `${one.key || 'the form'}: ${one.message}`).join('; ');
  const message = `<state-form> was not submitted. Correct ${list}`;
  return new StateError('value', message, { path: key, cause });
}

/** Shows a failed submit to the visitor, and reports it. */
export function showFailure({ element, messages }: FormController, error: StateError): void {
  messages.show({ key: '', message: error.message, controls: [] });
  element.showFailure(error);
  element.report(error);
}
