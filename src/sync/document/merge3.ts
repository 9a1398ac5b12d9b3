import { equal } from '../../tree/equal.js';
import { longestIncreasing } from '../../tree/increasing.js';
import { childOf, freeze, setChild, type Fields } from '../../tree/nodes.js';
import { kindOf } from './cells.js';
import { below, differences, fieldNames, ROOT, type Loss, type Place } from './differences.js';
import { matchByContent } from './hidden-ids.js';
import {
  GUESSED,
  keyLists,
  keysLike,
  stepTo,
  type KeyedItems,
  type KnownSegments,
} from './item-keys.js';
import { fieldSegment } from './names.js';
import { isCounter, rulesBelow, textToolsOf, type Rules } from './node.js';

// Merges plain values by the rules that cells follow. It serves where a device and its room have no
// common document: at a first join, and when the room has begun a new generation.

export interface MergeOptions {
  readonly rules: Rules;
  readonly known?: KnownSegments;
  /** Settles two writes to the cell of this name. */
  isLocalLater(cell: string): boolean;
  /** Whether the device has written at or below a cell, even if it has ended at the base's value. */
  isRewritten?(cell: string): boolean;
}

/** Three versions of the value at one place. `undefined` says that a version has nothing there. */
interface Versions<T = unknown> {
  readonly base: T;
  readonly local: T;
  readonly room: T;
}

/** The room's order, with the items that this device has added or moved behind their neighbours. */
function mergedOrder({ base, local, room }: Versions<KeyedItems>): string[] {
  const places = new Map([...base.keys()].map((key, at) => [key, at]));
  const localKeys = [...local.keys()];
  const inOrder = longestIncreasing(localKeys.map((key) => places.get(key) ?? -1));
  const followers = new Map<string | undefined, string[]>([[undefined, []]]);
  let run = followers.get(undefined)!;
  localKeys.forEach((key, at) => {
    const staysPut = room.has(key) && (inOrder[at] || !base.has(key));
    if (staysPut) followers.set(key, (run = []));
    else run.push(key);
  });

  const order: string[] = [];
  let waiting = followers.get(undefined)!;
  for (const key of room.keys()) {
    // A run waits until the room's own additions at that place are over, so both stay together.
    if (followers.has(key)) {
      for (const follower of waiting) order.push(follower);
      waiting = followers.get(key)!;
    }
    if (followers.has(key) || !local.has(key)) order.push(key);
  }
  return order.concat(waiting);
}

class Merger {
  readonly losses: Loss[] = [];
  readonly #options: MergeOptions;

  constructor(options: MergeOptions) {
    this.#options = options;
  }

  /** With `mayCount`, a new counter has counted from 0. In a new item, it is where counting starts. */
  merge(versions: Versions, place: Place, rules: Rules, mayCount: boolean): unknown {
    const { base, local, room } = versions;
    const isUnchanged = equal(base, local);
    if (isUnchanged && !this.#options.isRewritten?.(place.cell)) return room;
    if (equal(base, room)) return local;
    const start = base ?? (mayCount ? 0 : undefined);
    if (isCounter(rules) && [start, local, room].every(Number.isFinite)) {
      return (room as number) + ((local as number) - (start as number));
    }
    const text = textToolsOf(rules);
    if (text && [base, local, room].every((version) => typeof version === 'string')) {
      return text.merge(base as string, local as string, room as string);
    }
    const kind = kindOf(local);
    if (kind !== 'leaf' && kind === kindOf(room)) {
      const containers = { base: kindOf(base) === kind ? base : undefined, local, room };
      return kind === 'list'
        ? this.#mergeItems(containers, place, rules, mayCount)
        : this.#mergeFields(containers, place, rules, mayCount);
    }
    if (equal(local, room)) return room;
    // Deleting or replacing a container wins against edits inside it, whenever they were made.
    const isEditedInside = (side: unknown): boolean =>
      kindOf(base) !== 'leaf' && kindOf(side) === kindOf(base);
    if (isEditedInside(room)) return local;
    if (!isEditedInside(local) && this.#options.isLocalLater(place.cell)) return local;
    if (isUnchanged && kind === 'leaf') this.losses.push({ ...place, value: local });
    this.#lose(versions, place);
    return room;
  }

  #lose({ base, local }: Versions, place: Place): void {
    for (const loss of differences(base, local, this.#options.known, place)) this.losses.push(loss);
  }

  #mergeFields(
    { base, local, room }: Versions,
    place: Place,
    rules: Rules,
    mayCount: boolean,
  ): Fields {
    const fields: Fields = {};
    for (const name of fieldNames(room, local)) {
      const segment = fieldSegment(name);
      const value = this.merge(
        { base: childOf(base, name), local: childOf(local, name), room: childOf(room, name) },
        below(place, segment, name),
        rulesBelow(rules, segment),
        mayCount,
      );
      if (value !== undefined) setChild(fields, name, value);
    }
    return fields;
  }

  #keyItems({ base, local, room }: Versions<unknown[] | undefined>): Versions<KeyedItems> {
    const [old, own, shared] = keyLists(base ?? [], [local!, room!], this.#options.known);
    // Two devices that each create a list may well be bringing the same items.
    const matched = base ? own! : keysLike(shared!, local!, 'new', [matchByContent]);
    return { base: old!, local: matched, room: shared! };
  }

  #mergeItems(lists: Versions, list: Place, rules: Rules, mayCount: boolean): unknown[] {
    const keyed = this.#keyItems(lists as Versions<unknown[] | undefined>);
    const { base, local, room } = keyed;
    const items: unknown[] = [];
    for (const key of mergedOrder(keyed)) {
      const versions = { base: base.get(key), local: local.get(key), room: room.get(key) };
      const place = below(list, key, stepTo(key, versions.local, items.length));
      const kept = local.has(key) ? versions.local : versions.room;
      if (local.has(key) && room.has(key)) {
        items.push(this.merge(versions, place, rulesBelow(rules, key), mayCount && base.has(key)));
      } else if (!base.has(key)) {
        items.push(kept);
      } else if (key.startsWith(GUESSED) && !equal(versions.base, kept)) {
        // What looks like an edit may be a new item in the place of one that both have deleted.
        if (room.has(key) || kindOf(kept) === 'leaf') items.push(kept);
        else this.#lose(versions, place);
      } else if (local.has(key)) {
        this.#lose(versions, place);
      }
    }
    return items;
  }
}

/** Applies to `room` the edits that lead from `base` to `local`. Gives also those that gave way. */
export function merge3(
  base: unknown,
  local: unknown,
  room: unknown,
  options: MergeOptions,
): { value: unknown; losses: Loss[] } {
  const merger = new Merger(options);
  const value = merger.merge({ base, local, room }, ROOT, options.rules, true);
  return { value: freeze(value), losses: merger.losses };
}
