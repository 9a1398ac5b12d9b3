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
import type { ListView } from './list-view.js';
import type { RepeatOptions } from './options.js';
import type { RowList } from './row-list.js';
import type { Row } from './row.js';

/** A list patch with more edits than this is no cheaper than comparing the whole list. */
const FEW = 100;

/**
 * Tells the rows of a repeat what has changed. A list in a store is observed through its patches,
 * so a small change touches only its own rows, and never reads the whole list.
 */
export class ListObserver extends Watcher {
  place: Place | undefined;
  readonly label: string;
  readonly #options: RepeatOptions;
  readonly #list: RowList;
  readonly #view: ListView;
  #observedPath = '';
  #stop: Unsubscribe | undefined;
  /** What the patches have said since the last render. `stale` means that all must be compared. */
  readonly #edited = new Set<Row>();
  #appended: Segment[] = [];
  /** The removals and moves of one patch. They shift positions, so any later patch makes all stale. */
  #rearranged: readonly ListEdit[] | undefined;
  #stale = true;

  constructor(scope: Scope, options: RepeatOptions, list: RowList, view: ListView) {
    super(scope);
    this.label = options.label;
    this.#options = options;
    this.#list = list;
    this.#view = view;
  }

  override run(): void {
    super.run();
    if (this.#list.hasChanges) this.#view.wake();
  }

  protected update(): void {
    const { place, value } = this.#options.resolveList(this);
    const by = this.#options.option('by', this) || 'id';
    const list = this.#list;
    if (list.by !== by) {
      list.clear();
      list.by = by;
      this.#stale = true;
    }
    const address = place?.row ? undefined : place;
    this.#observe(address);
    this.place = place;
    if (!address) return this.#setValue(place ? readPlace(place, this) : value);

    const { store, path } = address;
    const { get } = internalsOf(store);
    // Reading the status makes `settled()` wait for the load.
    statusSignal(store, [path[0]]).field('loading', this);
    const isPatched = !this.#stale && this.#patch((step) => get([...path, step]));
    this.#edited.clear();
    this.#appended = [];
    this.#rearranged = undefined;
    this.#stale = false;
    if (!isPatched) this.#setValue(get(path));
  }

  #observe(address: Address | undefined): void {
    const path = address ? formatPath(address.path) : '';
    if (path === this.#observedPath && address?.store === this.place?.store) return;
    this.#observedPath = path;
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
    const list = this.#list;
    const [step] = patch.path;
    if (this.#rearranged) return false;
    if (step === undefined) return patch.op !== 'set' && this.#noteEdits(patch.edits);
    const row = list.rowAt(step);
    const isWhole = patch.op === 'set' && patch.path.length === 1;
    if (isWhole && patch.value === undefined) return false;
    if (row) {
      this.#edited.add(row);
      return true;
    }
    // An item that was just appended has no row yet, and is read whole when it gets one.
    if (!isWhole || patch.previous !== undefined) return this.#appended.length > 0;
    // An object puts names that are whole numbers before all others.
    if (!list.isObject || /^\d+$/.test(step as string)) return false;
    this.#appended.push(step);
    return true;
  }

  /** Notes edits to the list itself, if they only remove and move, or only append. */
  #noteEdits(edits: readonly ListEdit[]): boolean {
    const { rows, isObject } = this.#list;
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
    const list = this.#list;
    const { isObject } = list;
    if (this.#rearranged) {
      // An earlier patch may have given the key of a row that goes to one that stays.
      return !this.#edited.size && !this.#appended.length && list.rearrange(this.#rearranged);
    }
    for (const row of this.#edited) {
      const item = itemAt(isObject ? (row.key as string) : row.at);
      if (!isObject && list.keyOf(item) !== row.key) return false;
      row.set(item);
    }
    for (const step of this.#appended) {
      const item = itemAt(step);
      list.append(item, isObject ? step : list.keyOf(item));
    }
    return true;
  }

  #setValue(value: unknown): void {
    this.#list.setValue(isContainer(value) ? value : []);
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
