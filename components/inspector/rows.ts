import { formatPath } from '../../src/path/format.js';
import type { Segment, Segments } from '../../src/path/segments.js';
import { pathByIdentity } from '../../src/tree/lookup.js';
import { childOf, isContainer, isPlainObject, type Container } from '../../src/tree/nodes.js';
import { namesOf } from './summary.js';

/** No row has more children than this: a larger collection is split into ranges, and so on down. */
const FAN_OUT = 100;

/** In a store of at most this many keys, those with at most this many children start open. */
const FEW = 12;

/** One visible line of the tree. */
export interface TreeRow {
  /** Stays the same while the row stands for the same thing, wherever that has moved. */
  readonly id: string;
  readonly label: string;
  /** 1 at the top. */
  readonly level: number;
  readonly position: number;
  readonly siblings: number;
  /** A range has neither a path nor a value. */
  readonly path: Segments | undefined;
  readonly value: unknown;
  /** `undefined` where there is nothing to open. */
  readonly open: boolean | undefined;
}

function sizeOf(value: unknown): number {
  if (!isContainer(value)) return 0;
  return (isPlainObject(value) ? namesOf(value) : value).length;
}

/**
 * The rows that show `keys`, in which a key that is not in memory has the value `undefined`.
 * `toggled` holds the rows that the user opened or closed. Closed rows' children are not visited.
 */
export function visibleRows(keys: Container, toggled: ReadonlyMap<string, boolean>): TreeRow[] {
  const rows: TreeRow[] = [];

  function addChildren(
    parent: Container,
    path: Segment[],
    level: number,
    start: number,
    end: number,
  ): void {
    let span = 1;
    while (span * FAN_OUT < end - start) span *= FAN_OUT;
    const siblings = Math.ceil((end - start) / span);
    const nameAt = (index: number): string =>
      isPlainObject(parent) ? namesOf(parent)[index]! : String(index);

    for (let from = start, position = 1; from < end; from += span, position++) {
      const place = { level, position, siblings };
      if (span > 1) {
        const to = Math.min(from + span, end);
        const id = `${formatPath(path)} ${from}+${span}`;
        const open = toggled.get(id) ?? false;
        const label = `${nameAt(from)} … ${nameAt(to - 1)}`;
        rows.push({ ...place, id, label, open, path: undefined, value: undefined });
        if (open) addChildren(parent, path, level + 1, from, to);
        continue;
      }
      const label = nameAt(from);
      const value = childOf(parent, label);
      const own = [...path, ...pathByIdentity<Segment[]>(parent, [label])];
      const id = formatPath(own);
      const size = sizeOf(value);
      const isKey = !path.length;
      let open: boolean | undefined;
      if (size) open = toggled.get(id) ?? (isKey && size <= FEW && sizeOf(keys) <= FEW);
      else if (isKey && value === undefined) open = false;
      rows.push({ ...place, id, label, open, value, path: own as readonly Segment[] as Segments });
      if (open) addChildren(value as Container, own, level + 1, 0, size);
    }
  }

  addChildren(keys, [], 1, 0, sizeOf(keys));
  return rows;
}
