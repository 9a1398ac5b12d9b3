import type { Pattern, Segment } from '../../path/segments.js';
import { applyAll } from '../../tree/apply.js';
import { expandPattern, pathByIdentity, valueAt, walk } from '../../tree/lookup.js';
import { freeze } from '../../tree/nodes.js';
import type { ExactPatch } from '../../tree/patch.js';
import { fieldSegment, idSegment } from './names.js';

/** What a device has counted between its first `sync()` call and its first join. */
export interface EarlyCounts {
  /** The value without those counts. */
  readonly uncounted: unknown;
  /** The segments of each counter's name, and what was added to it. */
  readonly counts: [segments: string[], step: number][];
}

/** `starts` are the values from which a counter may have started. The first that has it counts. */
export function earlyCounts(
  value: unknown,
  starts: unknown[],
  counters: readonly Pattern[],
): EarlyCounts {
  const counts = new Map<string, EarlyCounts['counts'][number]>();
  const patches: ExactPatch[] = [];
  for (const found of counters.flatMap((pattern) => expandPattern(value, pattern))) {
    const path = pathByIdentity<Segment[]>(value, found);
    const now = valueAt(value, path);
    const isInItem = path.some((part) => typeof part === 'object');
    const known = starts.map((start) => valueAt(start, path)).find((start) => start !== undefined);
    const start = known ?? (isInItem ? now : 0);
    // A position says nothing about which item of the room is meant.
    if (path.some((part) => typeof part === 'number') || start === now) continue;
    if (!Number.isFinite(now) || !Number.isFinite(start)) continue;
    const segments = path.map((part) =>
      typeof part === 'object' ? idSegment(part.id as string) : fieldSegment(part as string),
    );
    counts.set(segments.join('/'), [segments, (now as number) - (start as number)]);
    patches.push({ op: 'set', path: walk(value, path).steps, value: start, previous: now });
  }
  return { uncounted: freeze(applyAll(value, patches)), counts: [...counts.values()] };
}
