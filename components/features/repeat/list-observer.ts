import { followPath } from '../../../src/api/follow.js';
import { StateError } from '../../../src/errors.js';
import { internalsOf } from '../../../src/interop.js';
import { formatPath } from '../../../src/path/format.js';
import type { Step } from '../../../src/path/segments.js';
import type { Unsubscribe } from '../../../src/store/types.js';
import { isContainer, typeOf } from '../../../src/tree/nodes.js';
import type { ExactPatch, ListEdit } from '../../../src/tree/patch.js';
import type { Address, Place } from '../../interop.js';
import { statusSignal } from '../../reactivity/store-signal.js';
import { readPlace } from '../../template/scope.js';
import { Watcher } from '../../template/watcher.js';
import { ItemList } from './item-list.js';
import { UNCHANGED, type ListChange } from './list-change.js';
import type { ListOptions } from './options.js';

/** A list patch with more edits than this is no cheaper than comparing the whole list. */
const FEW = 100;

/**
 * Keeps an `ItemList` up to date for a view. A list in a store is observed through its patches, so a
 * small change touches only its own items, and never reads the whole list.
 */
export class ListObserver extends Watcher {
  readonly label: string;
  readonly list: ItemList;
  place: Place | undefined;
  /** Whether there is no value at all, as while it loads. */
  isMissing = true;
  readonly #options: ListOptions;
  readonly #view: Watcher;
  #observedPath = '';
  #stop: Unsubscribe | undefined;
  #isWoken = true;
  #change = UNCHANGED;
  /** What the patches have said since the last render. `stale` means that all must be compared. */
  readonly #edited = new Set<number>();
  #appended: Step[] = [];
  /** The removals and moves of one patch. They shift positions, so any later patch makes all stale. */
  #rearranged: readonly ListEdit[] | undefined;
  #stale = true;

  constructor(view: Watcher, options: ListOptions) {
    super(view.scope);
    this.label = options.label;
    this.list = new ItemList((message) => this.scope.host.warn(`${this.label}: ${message}`));
    this.#options = options;
    this.#view = view;
  }

  /** The view runs its observer, and so never misses a change. */
  override wake(): void {
    this.#isWoken = true;
    this.#view.wake();
  }

  /** Brings the list up to date, and says what has changed. */
  takeChange(): ListChange {
    this.#change = UNCHANGED;
    if (!this.#isWoken) return UNCHANGED;
    this.#isWoken = false;
    this.run();
    return this.#change;
  }

  protected update(): void {
    const { place, value } = this.#options.resolveList(this);
    const by = this.#options.option('by', this) || 'id';
    const address = place?.row ? undefined : place;
    this.#observe(address);
    this.place = place;
    if (!address) return this.#replace(place ? readPlace(place, this) : value, by);

    const { store, path } = address;
    const { get } = internalsOf(store);
    // Reading the status makes `settled()` wait for the load.
    statusSignal(store, [path[0]]).field('loading', this);
    const isStale = this.#stale || by !== this.list.by;
    const change = !isStale && this.#patch((step) => get([...path, step]));
    this.#edited.clear();
    this.#appended = [];
    this.#rearranged = undefined;
    this.#stale = false;
    if (change) this.#change = change;
    else this.#replace(get(path), by);
  }

  #observe(address: Address | undefined): void {
    const path = address ? formatPath(address.path) : '';
    if (path === this.#observedPath && address?.store === this.place?.store) return;
    this.#observedPath = path;
    this.#stale = true;
    this.#stop?.();
    this.#stop =
      address &&
      followPath(address.store, address.path, (patches) => {
        this.#stale ||= !patches?.every((patch) => this.#note(patch));
        this.wake();
      });
  }

  /** Notes a small patch. Any other gives false. */
  #note(patch: ExactPatch): boolean {
    const step = patch.path[0];
    if (this.#rearranged) return false;
    if (step === undefined) return patch.op !== 'set' && this.#noteEdits(patch.edits);
    const at = this.list.positionOf(step);
    const isWhole = patch.op === 'set' && patch.path.length === 1;
    if (isWhole && patch.value === undefined) return false;
    if (at !== undefined) {
      this.#edited.add(at);
      return true;
    }
    // An item that was just appended is not in the list yet, and is read whole when it enters.
    if (!isWhole || patch.previous !== undefined) return this.#appended.length > 0;
    // An object puts names that are whole numbers before all others.
    if (!this.list.isObject || /^\d+$/.test(step as string)) return false;
    this.#appended.push(step);
    return true;
  }

  /** Notes edits to the list itself, if they only remove and move, or only append. */
  #noteEdits(edits: readonly ListEdit[]): boolean {
    const { length, isObject } = this.list;
    if (edits.length > FEW || isObject) return false;
    if (edits.every(({ from }) => from !== undefined)) {
      this.#rearranged = edits;
      return true;
    }
    for (const { from, to } of edits) {
      if (from !== undefined || to !== length + this.#appended.length) return false;
      this.#appended.push(to);
    }
    return true;
  }

  /** Carries out what was noted. Gives nothing where an item's identity has changed or is unknown. */
  #patch(itemAt: (step: Step) => unknown): ListChange | undefined {
    const isEdited = this.#edited.size + this.#appended.length > 0;
    if (!this.#rearranged) {
      return isEdited ? this.list.edit(this.#edited, this.#appended, itemAt) : UNCHANGED;
    }
    // An earlier patch may have changed ids, and then the whole list must be compared.
    return isEdited ? undefined : this.list.rearrange(this.#rearranged);
  }

  #replace(value: unknown, by: string): void {
    this.isMissing = value === undefined;
    this.#change = this.list.replace(isContainer(value) ? value : [], by);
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
