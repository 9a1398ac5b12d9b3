import { parsePath } from '../../../src/path/parse.js';
import type { Segment } from '../../../src/path/segments.js';

/** The empty brackets in `rows[][n]`, which stand for the next row. */
export const NEXT_ROW = /\[\](?=[[.])/;
const BRACKETS = /\[([^[\]]*)\]/g;

/** A list may have this many positions without a field, or as many as it has with one. */
export const MAX_HOLES = 5;

function tryPath(text: string): readonly Segment[] | undefined {
  try {
    return text[0] === '[' ? parsePath(`key${text}`).slice(1) : parsePath(text);
  } catch (error) {
    if (text.includes('__proto__')) throw error;
    return undefined;
  }
}

/** A field holds a value and no list item, so at the end of a name only `[id=…]` is a selector. */
function endsInText(path: readonly Segment[]): boolean {
  const last = path.at(-1);
  return typeof last === 'object' && !('id' in last);
}

/**
 * The path that a field's name stands for. Brackets that a path cannot have hold a plain name, as in
 * `extras[Gift note]`, and a name that is still no path is one as a whole. Only `__proto__` throws.
 */
export function parseName(name: string): readonly Segment[] {
  const text = name.replace(/\[\]$/, '').split(NEXT_ROW).join('[0]');
  const path = tryPath(text);
  if (path && !endsInText(path)) return path;
  const quoted = text.replace(BRACKETS, (brackets: string, inner: string, at: number) => {
    const own = tryPath(brackets);
    const isLast = at + brackets.length === text.length;
    return own && !(isLast && endsInText(own)) ? brackets : `[${JSON.stringify(inner)}]`;
  });
  return tryPath(quoted) ?? [text || name];
}
