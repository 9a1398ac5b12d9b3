import { formatPath } from '../../../src/path/format.js';
import { parsePath } from '../../../src/path/parse.js';
import { isPosition, type Segment } from '../../../src/path/segments.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Control } from '../controls/control.js';

/** The empty brackets in `rows[][n]`, which stand for the next row. */
const NEXT_ROW = /\[\](?=[[.])/;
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

/** Whether two controls of one name give one value: radio buttons, or a hidden fallback and its partner. */
function giveOneValue(earlier: Control, control: Control): boolean {
  if (earlier.type === 'radio') return control.type === 'radio';
  return earlier.type === 'hidden' && control.type !== 'hidden';
}

/**
 * Makes a function that puts positions into names like `rows[][n]`. Give it a form's controls in
 * order. As in Rails, the next row starts where a name comes again.
 */
export function rowNumberer(): (name: string, control: Control) => string {
  const rows = new Map<string, { position: number; controls: Map<string, Control> }>();
  return (name, control) => {
    for (let at; (at = name.search(NEXT_ROW)) >= 0;) {
      const [list, rest] = [name.slice(0, at), name.slice(at + 2)];
      let row = rows.get(list) ?? { position: 0, controls: new Map<string, Control>() };
      const earlier = row.controls.get(rest);
      if (earlier && !rest.includes('[]') && !giveOneValue(earlier, control)) {
        row = { position: row.position + 1, controls: new Map() };
      }
      rows.set(list, row);
      row.controls.set(rest, control);
      name = `${list}[${row.position}]${rest}`;
    }
    return name;
  };
}

/**
 * Makes a function that gives a control in a virtual row its position, where its name leaves that to
 * the order of the controls, as `tags[]` and `rows[][n]` do. The rows above it may not be rendered.
 */
export function namerByIndex(
  places: ReadonlyMap<Control, { index: number }>,
): (name: string, control: Control) => string {
  const firstIndexes = new Map<string, number>();
  const repeated = new Set<string>();
  for (const [{ name }, { index }] of places) {
    if ((firstIndexes.get(name) ?? index) !== index) repeated.add(name);
    firstIndexes.set(name, index);
  }
  return (name, control) => {
    const index = places.get(control)?.index;
    if (index === undefined || !repeated.has(name)) return name;
    if (NEXT_ROW.test(name)) return name.replace(NEXT_ROW, `[${index}]`);
    const isItem = !/^(checkbox|radio|hidden)$/.test(control.type) && !control.multiple;
    return isItem ? `${name.replace(/\[\]$/, '')}[${index}]` : name;
  };
}

function isNumeral(segment: Segment): boolean {
  return typeof segment !== 'object' && isPosition(String(segment));
}

/** Whether the `segments` that follow one path are positions in a list. `stored` is the value there. */
function arePositions(segments: Segment[], stored: unknown): boolean {
  if (!Array.isArray(stored)) {
    const isName = (one: Segment): boolean =>
      typeof one === 'string' && !isNumeral(one) && one !== 'length';
    if (isPlainObject(stored) || segments.some(isName)) return false;
    if (!segments.some((one) => typeof one === 'number')) return false;
  }
  const length = Array.isArray(stored) ? stored.length : 0;
  const numbers = segments.filter(isNumeral).map(Number);
  const added = new Set(numbers.filter((number) => number >= length));
  const holes = Math.max(0, ...added) + 1 - length - added.size;
  return holes <= Math.max(MAX_HOLES, added.size);
}

/**
 * Decides what the numbers in a form's paths are. Positions, as in `lines[0]`, become numbers and so
 * make a list. Record numbers, as in `qty[4711]`, become strings and so make an object.
 */
export function resolveNumbers<F extends { path: readonly Segment[] }>(
  fields: F[],
  storedAt: (path: readonly Segment[]) => unknown,
  rowIndexOf: (field: F) => number | undefined,
  depth = 0,
): void {
  const segments = fields.map(({ path }) => path[depth]!);
  if (segments.some(isNumeral)) {
    const stored = storedAt(fields[0]!.path.slice(0, depth));
    // The rows of a virtual list start at any index, which leaves no holes.
    const areRows =
      !isPlainObject(stored) && fields.every((field) => field.path[depth] === rowIndexOf(field));
    const convert = areRows || arePositions(segments, stored) ? Number : String;
    for (const field of fields) {
      const segment = field.path[depth]!;
      if (isNumeral(segment)) field.path = field.path.with(depth, convert(segment));
    }
  }
  const below = new Map<string, typeof fields>();
  for (const field of fields) {
    if (field.path.length <= depth + 1) continue;
    const key = formatPath([field.path[depth]!]);
    if (!below.get(key)?.push(field)) below.set(key, [field]);
  }
  for (const group of below.values()) resolveNumbers(group, storedAt, rowIndexOf, depth + 1);
}
