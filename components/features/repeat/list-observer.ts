import { StateError } from '../../../src/errors.js';
import { internalsOf, type Address, type Place } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { Segment } from '../../../src/path/segments.js';
import type { Unsubscribe } from '../../../src/store/types.js';
import { isContainer, typeOf } from '../../../src/tree/nodes.js';
import type { ExactPatch, ListEdit } from '../../../src/tree/patch.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { readPlace, type Scope } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import type { Items } from './items.js';
import type { Row } from './row.js';

/** Gives what is to be repeated: where it is, or for a computed list, the value itself. */
export type ResolveList = (watcher: Watcher) => { place?: Place; value?: unknown; by?: string };

/** A list patch with more edits than this is no cheaper than comparing the whole list. */
const FEW = 100;

/**
 * Tells the items of a repeat what has changed. A list in a store is followed by its patches, so a
 * small change touches only its own rows, and the whole list is not even looked at.
 */
export class ListObserver extends Watcher {
  readonly label: string;
  place: Place | undefined;
  readonly #origin: ResolveList;
  readonly #items: Items;
  #followed = '';
  #stop: Unsubscribe | undefined;
  /** What the patches have said since the last render. `stale` means that all must be compared. */
  readonly #edited = new Set<Row>();
  #appended: Segment[] = [];
  /** The removals and moves of a last patch, after which the others cannot be placed. */
  #rearranged: readonly ListEdit[] | undefined;
  #stale = true;

  constructor(scope: Scope, label: string, origin: ResolveList, items: Items) {
    super(scope);
    this.label = label;
    this.#origin = origin;
    this.#items = items;
  }

  protected update(): void {
    const { place, value, by } = this.#origin(this);
    const items = this.#items;
    if (items.by !== (by || 'id')) {
      items.clear();
      items.by = by || 'id';
      this.#stale = true;
    }
    const address = place?.row ? undefined : place;
    this.#follow(address);
    this.place = place;
    if (!address) return this.#take(place ? readPlace(place, this) : value);

    const { store, path } = address;
    const { get } = internalsOf(store);
    // Reading it makes `settled()` wait for the load.
    statusSignal(store, [path[0]]).field('loading', this);
    const isPatched = !this.#stale && this.#patch((step) => get([...path, step]));
    this.#edited.clear();
    this.#appended = [];
    this.#rearranged = undefined;
    this.#stale = false;
    if (!isPatched) this.#take(get(path));
  }

  #follow(address: Address | undefined): void {
    const followed = address ? formatPath(address.path) : '';
    if (followed === this.#followed && address?.store === this.place?.store) return;
    this.#followed = followed;
    this.#stale = true;
    this.#stop?.();
    this.#stop =
      address &&
      internalsOf(address.store).observe(address.path, (patches) => {
        this.#stale ||= !patches?.every((patch) => this.#note(patch));
        this.wake();
      });
  }

  /** Notes a small patch. Any other gives false. */
  #note(patch: ExactPatch): boolean {
    const items = this.#items;
    const [step] = patch.path;
    if (this.#rearranged) return false;
    if (step === undefined) return patch.op !== 'set' && this.#noteEdits(patch.edits);
    const row = items.rowAt(step);
    const isWhole = patch.op === 'set' && patch.path.length === 1;
    if (isWhole && patch.value === undefined) return false;
    if (row) {
      this.#edited.add(row);
      return true;
    }
    // An item that was just appended has no row yet, and is read whole when it gets one.
    if (!isWhole || patch.previous !== undefined) return this.#appended.length > 0;
    // An object puts names that are whole numbers before all others.
    if (!items.isObject || /^\d+$/.test(step as string)) return false;
    this.#appended.push(step);
    return true;
  }

  /** Notes edits to the list itself, if they only remove and move, or only append. */
  #noteEdits(edits: readonly ListEdit[]): boolean {
    const { rows, isObject } = this.#items;
    if (edits.length > FEW || isObject) return false;
    if (edits.every(({ from }) => from !== undefined)) {
      this.#rearranged = edits;
      return true;
    }
    for (const { from, to } of edits) {
      if (from !== undefined || to !== rows.length + this.#appended.length) return false;
      this.#appended.push(to);
    }
    return true;
  }

  /** Carries out what was noted. Gives false where an item's identity has changed or is unknown. */
  #patch(itemAt: (step: Segment) => unknown): boolean {
    const items = this.#items;
    const { isObject } = items;
    if (this.#rearranged) {
      // An earlier patch may have given the key of a row that goes to one that stays.
      return !this.#edited.size && !this.#appended.length && items.rearrange(this.#rearranged);
    }
    for (const row of this.#edited) {
      const item = itemAt(isObject ? (row.key as string) : row.at);
      if (!isObject && items.keyOf(item) !== row.key) return false;
      row.set(item);
    }
    for (const step of this.#appended) {
      const item = itemAt(step);
      items.append(item, isObject ? step : items.keyOf(item));
    }
    return true;
  }

  #take(value: unknown): void {
    this.#items.take(isContainer(value) ? value : []);
    if (value == null || isContainer(value)) return;
    const path = this.place && formatPath(this.place.path);
    const problem = `${path ? `"${path}"` : 'It'} holds a ${typeOf(value)} and no list.`;
    throw new StateError('template', `${problem} Give the path of a list or an object.`, { path });
  }

  override dispose(): void {
    super.dispose();
    this.#stop?.();
  }
}
