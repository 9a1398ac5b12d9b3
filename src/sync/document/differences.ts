import type { Segment } from '../../path/segments.js';
import { equal } from '../../tree/equal.js';
import { childOf } from '../../tree/nodes.js';
import { kindOf } from './cells.js';
import { keyLists, stepTo, type KnownSegments } from './item-keys.js';
import { fieldSegment } from './names.js';

/** Where a value stands below its key. */
export interface Place {
  /** The name of its cell. */
  readonly cell: string;
  readonly path: readonly Segment[];
}

/** A value of this device that has given way. `undefined` stands for a deletion. */
export interface Loss extends Place {
  readonly value: unknown;
}

export const ROOT: Place = { cell: '', path: [] };

export function below({ cell, path }: Place, segment: string, step: Segment): Place {
  return { cell: `${cell}/${segment}`, path: [...path, step] };
}

export function fieldNames(...objects: unknown[]): Set<string> {
  return new Set(objects.flatMap((fields) => Object.keys(fields as object)));
}

/** The topmost parts in which `own` differs from `other`. The order of items does not count. */
export function differences(
  other: unknown,
  own: unknown,
  known?: KnownSegments,
  { cell, path }: Place = ROOT,
): Loss[] {
  if (equal(other, own)) return [];
  const place = { cell, path };
  const kind = kindOf(own);
  if (kind === 'leaf' || kind !== kindOf(other)) return [{ cell, path, value: own }];
  if (kind === 'object') {
    return [...fieldNames(own, other)].flatMap((name) => {
      const field = below(place, fieldSegment(name), name);
      return differences(childOf(other, name), childOf(own, name), known, field);
    });
  }
  const [others, owned] = keyLists(other as unknown[], [own as unknown[]], known);
  const changed = [...owned!].flatMap(([key, item], at) =>
    differences(others!.get(key), item, known, below(place, key, stepTo(key, item, at))),
  );
  const removed = [...others!].flatMap(([key, item], at) =>
    owned!.has(key) ? [] : { ...below(place, key, stepTo(key, item, at)), value: undefined },
  );
  return [...changed, ...removed];
}
