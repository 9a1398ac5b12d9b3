import { formatPath } from '../../../src/path/format.js';
import { isPosition, type Segment } from '../../../src/path/segments.js';
import { isPlainObject } from '../../../src/tree/nodes.js';
import type { Control } from '../controls/control.js';
import { MAX_HOLES, NEXT_ROW } from '../form/names.js';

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
