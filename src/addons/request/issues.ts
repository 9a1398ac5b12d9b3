import { isPlainObject } from '../../plugin.js';

/** What a server finds wrong with one field, or with the whole request where the path is empty. */
export interface ServerIssue {
  message: string;
  path: readonly string[];
}

/** Gives the steps of a field's name, such as `lines[0].qty`. */
type Split = (name: string) => string[];

/** The steps of a JSON Pointer, which RFC 9457 writes as a fragment: `#/lines/0/qty`. */
function stepsOfPointer(pointer: string, split: Split): string[] {
  if (!/^(#|\/|$)/.test(pointer)) return split(pointer);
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
function issuesIn(errors: unknown, path: string[], split: Split): ServerIssue[] {
  if (typeof errors === 'string') return errors ? [{ message: errors, path }] : [];
  if (Array.isArray(errors)) {
    return errors.flatMap((item: unknown, position) => {
      if (!isPlainObject(item)) return issuesIn(item, path, split);
      const { pointer, detail, message } = item;
      const text = detail ?? message;
      if (typeof text !== 'string')
        return path.length ? issuesIn(item, [...path, `${position}`], split) : [];
      return issuesIn(
        text,
        typeof pointer === 'string' ? stepsOfPointer(pointer, split) : path,
        split,
      );
    });
  }
  if (!isPlainObject(errors)) return [];
  return Object.entries(errors).flatMap(([name, inner]) =>
    issuesIn(inner, [...path, ...split(name)], split),
  );
}

/** Whether a member of a bare answer can be a field's errors. Text alone is a `title` or the like. */
function holdsLists(value: unknown): boolean {
  return Array.isArray(value) || (isPlainObject(value) && Object.values(value).every(holdsLists));
}

/** The issues in the JSON of a 4xx answer. */
export function issuesOf(answer: unknown, split: Split): ServerIssue[] {
  if (!isPlainObject(answer)) return [];
  const bare = Object.fromEntries(Object.entries(answer).filter(([, value]) => holdsLists(value)));
  return issuesIn(answer['errors'] ?? bare, [], split);
}
