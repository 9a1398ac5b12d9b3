import { StateError } from '../../../src/errors.js';
import { problemOfIssue } from '../form/collect.js';
import type { FormController } from '../form/controller.js';
import { refuse } from '../form/failure.js';
import type { FormValue } from '../form/value.js';
import { completePath, readIssues } from './server-issues.js';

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
