/** How the positions of a list's items have changed. */
export interface Shift {
  /** For each new position, the old one; -1 for an item that has arrived. */
  readonly sources: readonly number[];
  /** For each old position, the new one; -1 for an item that has left. */
  readonly targets: readonly number[];
  /** Whether the items that stayed have changed their order. */
  readonly isReordered: boolean;
}

/** What has happened to a list since its view last looked. */
export interface ListChange {
  /** Whether no old item is left, so that all items are new. Nothing else is listed then. */
  readonly isReplaced?: boolean;
  /** Missing where items were only edited or appended. */
  readonly shift?: Shift;
  /** The present positions of the items that are new or have another value. */
  readonly edited: readonly number[];
}

export const UNCHANGED: ListChange = { edited: [] };
export const REPLACED: ListChange = { isReplaced: true, edited: [] };

export function shiftOf(sources: readonly number[], oldLength: number): Shift {
  const targets = new Array<number>(oldLength).fill(-1);
  let isReordered = false;
  for (let at = 0, last = -1; at < sources.length; at++) {
    const source = sources[at]!;
    if (source < 0) continue;
    targets[source] = at;
    if (source < last) isReordered = true;
    last = source;
  }
  return { sources, targets, isReordered };
}

/** Moves what is known of each item to the item's new position. */
export function carry<T>(known: readonly T[], { sources }: Shift): (T | undefined)[] {
  const carried = new Array<T | undefined>(sources.length);
  for (let at = 0; at < sources.length; at++) {
    carried[at] = sources[at]! < 0 ? undefined : known[sources[at]!];
  }
  return carried;
}
