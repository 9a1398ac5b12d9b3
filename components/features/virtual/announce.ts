import type { VirtualRow } from '../../interop.js';
import { native } from '../../template/native.js';
import { elementsOf } from './row-elements.js';

const ROW = 'tr,[role=row]';
const TABLE = 'table,[role=table],[role=grid],[role=treegrid]';

function setNumber(element: Element, name: string, value: number | undefined): void {
  const dom = native(element);
  if (value === undefined) dom.removeAttribute(name);
  else if (dom.getAttribute(name) !== String(value)) dom.setAttribute(name, String(value));
}

/**
 * Tells assistive technology where each row stands among `count`, as it can only count those that are
 * rendered. With no count, it takes that back.
 */
export function announce(
  start: Comment,
  rows: readonly VirtualRow[],
  indexes: readonly number[],
  count: number | undefined,
): void {
  const elements = rows.map(elementsOf);
  const set = (element: Element, name: string, value: number): void =>
    setNumber(element, name, count === undefined ? undefined : value);
  const rendered = elements.flat();
  const [first] = rendered;
  const parent = first && !native(first).matches(ROW) ? null : start.parentElement;
  // A list in a cell has no rows of the table.
  const table = parent && native(parent).closest(`${TABLE},${ROW}`);
  if (!table || native(table).matches(ROW)) {
    elements.forEach(([element], i) => {
      if (!element) return;
      set(element, 'aria-posinset', indexes[i]! + 1);
      set(element, 'aria-setsize', count!);
    });
    return;
  }
  // The rows of the head and the foot count too.
  const all = table instanceof HTMLTableElement ? table.rows : native(table).querySelectorAll(ROW);
  const ahead = [...all].indexOf(first!);
  // Some items may have more rows than the others, as when their details are open.
  const perItem = first ? Math.max(1, Math.min(...elements.map(({ length }) => length))) : 0;
  let extra = 0;
  elements.forEach((own, i) => {
    own.forEach((row, j) =>
      set(row, 'aria-rowindex', ahead + indexes[i]! * perItem + extra + j + 1),
    );
    extra += own.length - perItem;
  });
  set(table, 'aria-rowcount', all.length - rendered.length + count! * perItem + extra);
}
