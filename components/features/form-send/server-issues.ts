import { readAnswer } from '../../../src/addons/request/answer.js';
import { issuesOf, type ServerIssue } from '../../../src/addons/request/issues.js';
import { StateError } from '../../../src/errors.js';
import { isPosition } from '../../../src/path/segments.js';
import type { Field } from '../form/field.js';
import { parseName } from '../form/names.js';

function stepsOfName(name: string): string[] {
  return name.includes('__proto__') ? [] : parseName(name).map(String);
}

/** The issues in the 4xx answer that caused `error`, if one did. The answer can still be read. */
export async function readIssues(error: unknown): Promise<ServerIssue[]> {
  const response = error instanceof StateError ? error.cause : undefined;
  if (!(response instanceof Response) || response.status < 400 || response.status > 499) return [];
  // An answer that is no JSON is an ordinary failure.
  const answer = await readAnswer(response.clone()).catch(() => undefined);
  return issuesOf(answer, stepsOfName);
}

/** Rails reports the field `user[email]` as `email`. This gives such an issue its field's whole path. */
export function completePath(issue: ServerIssue, fields: Field[]): ServerIssue {
  const { path } = issue;
  const isAt = (field: Field, at: number): boolean =>
    path.every((step, index) => step === String(field.path[at + index]));
  if (!path.length || isPosition(path[0]!) || fields.some((field) => isAt(field, 0))) return issue;
  const [found, other] = fields.filter(
    (field) => field.path.length === path.length + 1 && isAt(field, 1),
  );
  return found && !other ? { ...issue, path: found.path.map(String) } : issue;
}
