import { StateError } from '../../../src/errors.js';
import { problemOfIssue } from './collect.js';
import type { FormController } from './controller.js';
import type { Problem } from './messages.js';
import { completePath, readIssues } from './server-issues.js';
import type { FormValue } from './value.js';

function refuse({ fields, messages }: FormController, problems: Problem[]): void {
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

/** Shows the field errors in the answer that caused `error`, and returns the error to report. */
export async function showServerIssues(
  controller: FormController,
  form: FormValue,
  error: unknown,
): Promise<unknown> {
  const issues = await readIssues(error);
  if (!issues.length) return error;
  const { fields, messages } = controller;
  const problems = issues.map((issue) =>
    problemOfIssue(completePath(issue, fields.all), fields, form),
  );
  const placed = problems.filter((problem) => messages.hasPlaceFor(problem));
  // What no field can show is about the form as a whole.
  const rest = problems
    .filter((one) => !placed.includes(one))
    .map((one) => one.message)
    .join(' ');
  refuse(
    controller,
    rest ? [...placed, { key: '', message: rest, controls: [], external: true }] : placed,
  );
  const { path, cause } = error as StateError;
  const message = `The server answered ${(cause as Response).status}. ${rest || 'Correct the marked fields, and try again.'}`;
  return new StateError('request', message, { path, cause });
}

/** Shows a failed submit to the visitor, and reports it. */
export function showFailure({ element, messages }: FormController, error: StateError): void {
  messages.show({ key: '', message: error.message, controls: [] });
  element.showFailure(error);
  element.report(error);
}
