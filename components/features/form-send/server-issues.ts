import { readAnswer } from '../../../src/addons/request/fetch.js';
import { StateError } from '../../../src/errors.js';
import { isPosition } from '../../../src/path/segments.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Field } from '../form/field.js';
import { parseName } from '../form/names.js';

/** What a server finds wrong with one field, or with the form where the path is empty. */
export interface ServerIssue {
  message: string;
  path: readonly string[];
}

function stepsOfName(name: string): string[] {
  return name.includes('__proto__') ? [] : parseName(name).map(String);
}

/** The steps of a JSON Pointer, which RFC 9457 writes as a fragment: `#/lines/0/qty`. */
function stepsOfPointer(pointer: string): string[] {
  if (!/^(#|\/|$)/.test(pointer)) return stepsOfName(pointer);
  try {
    if (pointer[0] === '#') pointer = decodeURIComponent(pointer.slice(1));
  } catch {
    // A server that leaves a percent sign as it is has encoded nothing.
  }
  return pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** The issues in `errors`, which holds texts by field, in lists, or nested as the fields are. */
function issuesIn(errors: unknown, path: string[]): ServerIssue[] {
  if (typeof errors === 'string') return errors ? [{ message: errors, path }] : [];
  if (Array.isArray(errors)) {
    return errors.flatMap((item: unknown, position) => {
      if (!isPlainObject(item)) return issuesIn(item, path);
      const { pointer, detail, message } = item;
      const text = detail ?? message;
      if (typeof text !== 'string')
        return path.length ? issuesIn(item, [...path, `${position}`]) : [];
      return issuesIn(text, typeof pointer === 'string' ? stepsOfPointer(pointer) : path);
    });
  }
  if (!isPlainObject(errors)) return [];
  return Object.entries(errors).flatMap(([name, inner]) =>
    issuesIn(inner, [...path, ...stepsOfName(name)]),
  );
}

/** Whether a member of a bare answer can be a field's errors. Text alone is a `title` or the like. */
function holdsLists(value: unknown): boolean {
  return Array.isArray(value) || (isPlainObject(value) && Object.values(value).every(holdsLists));
}

/** The issues in the 4xx answer that caused `error`, if one did. The answer can still be read. */
export async function readIssues(error: unknown): Promise<ServerIssue[]> {
  const response = error instanceof StateError ? error.cause : undefined;
  if (!(response instanceof Response) || response.status < 400 || response.status > 499) return [];
  // An answer that is no JSON is an ordinary failure.
  const answer = await readAnswer(response.clone()).catch(() => undefined);
  if (!isPlainObject(answer)) return [];
  const bare = Object.fromEntries(Object.entries(answer).filter(([, value]) => holdsLists(value)));
  return issuesIn(answer['errors'] ?? bare, []);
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
