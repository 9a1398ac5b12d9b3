import type { Hooks, Reveal, VirtualList, VirtualRow, VirtualViewport } from '../../interop.js';
import { afterRender } from '../../reactivity/queue.js';
import { readyState } from '../../reactivity/ready-state.js';
import { showingAllRows } from '../../template/all-rows.js';
import { missingFeature } from '../../template/missing.js';
import { hooks } from '../../template/registry.js';
import type { Watcher } from '../../template/watcher.js';
import { focusedRow } from '../repeat/editing.js';
import type { Row } from '../repeat/row.js';
import type { VirtualWindow, WindowParts } from '../repeat/virtual-slot.js';

/** Without its feature, a virtual list shows this many rows. All of them could hang the page. */
const MOST_WITHOUT_FEATURE = 1000;

/** The repeat's side of `virtual`. It asks the feature of that name which rows to render. */
export class VirtualRange implements VirtualWindow {
  reveal: (() => Reveal) | undefined;
  readonly #parts: WindowParts;
  readonly #list: VirtualList;
  #criteriaVersion = 0;
  #viewport: VirtualViewport | undefined;
  #rows: Row[] | undefined;
  #isUnmeasured = false;

  constructor(parts: WindowParts) {
    const { watcher, owner, view } = (this.#parts = parts);
    const indexOf = (row: VirtualRow | undefined): number =>
      row ? parts.indexOf((row as Row).at) : -1;
    this.#list = {
      block: owner,
      wake: () => watcher.wake(),
      indexOf,
      focusedIndex: () => indexOf(focusedRow(owner)),
      label: view.label,
      followsEnd: () => view.options.option('follow-end') !== undefined,
      wantsAll: () => showingAllRows.get(watcher.reader).some((one) => one.contains(owner.end)),
    };
  }

  rows(count: number, setting: string): Row[] {
    const { watcher, view, rowFor } = this.#parts;
    if (this.#criteriaVersion !== view.criteriaVersion) this.#viewport?.rewind?.();
    this.#criteriaVersion = view.criteriaVersion;
    const rows = this.#pick(count, setting, watcher).map((index) => {
      const row = rowFor(index);
      row.setVirtualIndex(index);
      return row;
    });
    this.#measure(rows);
    return rows;
  }

  #pick(count: number, setting: string, watcher: Watcher): number[] {
    const virtualize: Hooks['virtualize'] = hooks.field('virtualize', watcher);
    if (!virtualize) {
      // Until the page has loaded, a later script may bring the feature.
      if (readyState(watcher) !== 'complete') return [];
      watcher.fail(missingFeature('virtual', 'virtual'));
      return Array.from({ length: Math.min(count, MOST_WITHOUT_FEATURE) }, (_, index) => index);
    }
    const reveal = this.reveal?.();
    const estimate = parseFloat(setting);
    this.reveal = undefined;
    this.#viewport ??= virtualize(this.#list);
    const found = reveal && reveal.index >= 0 ? reveal : undefined;
    // An older release of the feature cannot lay out all rows, so they are not measured then.
    this.#isUnmeasured = !this.#viewport.rewind && !!this.#list.wantsAll?.();
    if (this.#isUnmeasured) return Array.from({ length: count }, (_, index) => index);
    return this.#viewport.pick(count, estimate >= 1 ? estimate : undefined, found);
  }

  /** Has the rows for those indexes measured, once the conditions and lists in them have rendered. */
  #measure(rows: Row[]): void {
    this.#rows = this.#isUnmeasured ? undefined : rows;
    afterRender(() => rows === this.#rows && this.#viewport?.measure(rows));
  }

  dispose(): void {
    this.#viewport?.dispose();
    this.#rows = undefined;
  }
}
