import { requestError, type RequestError } from '../../../src/addons/request/failure.js';
import { problemOfIssue } from '../form/collect.js';
import type { FormController } from '../form/controller.js';
import { refuse } from '../form/failure.js';
import type { FormValue } from '../form/value.js';
import { completePath, readIssues } from './server-issues.js';

/** Shows the field errors in the answer that caused `error`, and returns the error to report. */
async function showServerIssues(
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
  const { path, cause, reason } = error as RequestError;
  const summary = rest || 'Correct the marked fields, and try again.';
  const message = `The server answered ${(cause as Response).status}. ${summary}`;
  return requestError(reason, message, { path, cause }, summary);
}

/** The error to report for a failed request. Its summary is in the page's own words, if it has some. */
export async function explainFailure(
  controller: FormController,
  form: FormValue,
  failure: unknown,
): Promise<unknown> {
  const error = await showServerIssues(controller, form, failure);
  const { reason } = Object(error) as Partial<RequestError>;
  const summary = reason && controller.element.getAttribute(`message-${reason}`);
  return summary ? Object.assign(error as RequestError, { summary }) : error;
}
