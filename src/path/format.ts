import { fieldOf, type Segment } from './segments.js';

const PLAIN_NAME = /^[^.[\]"'*=\s]+$/;

function formatName(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}

/** The text form of a path. Parsing it leads to the same value again. */
export function formatPath(segments: readonly Segment[]): string {
  let text = '';
  for (const segment of segments) {
    if (typeof segment === 'object') {
      const field = fieldOf(segment);
      text += `[${formatName(field)}=${JSON.stringify(segment[field])}]`;
    } else if (typeof segment === 'number' ? Number.isInteger(segment) : PLAIN_NAME.test(segment)) {
      text += text ? `.${segment}` : segment;
    } else {
      text += `[${JSON.stringify(String(segment))}]`;
    }
  }
  return text;
}

/** A path as text: a string stays as its author spelled it. */
export function pathText(path: string | readonly Segment[]): string {
  return typeof path === 'string' ? path : formatPath(path);
}

/** Whether one path is the other, or leads into it. */
export function overlap(a: readonly Segment[], b: readonly Segment[]): boolean {
  return formatPath(a.slice(0, b.length)) === formatPath(b.slice(0, a.length));
}
