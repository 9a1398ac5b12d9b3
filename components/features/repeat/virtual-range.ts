import type { Hooks, Reveal, VirtualList, VirtualViewport } from '../../interop.js';
import { afterRender } from '../../reactivity/queue.js';
import { readyState } from '../../reactivity/ready-state.js';
import { missingFeature } from '../../template/missing.js';
import { hooks } from '../../template/registry.js';
import { usage } from '../../template/slot.js';
import type { Watcher } from '../../template/watcher.js';
import type { Row } from './row.js';

/** Without its feature, a virtual list shows this many rows. All of them could hang the page. */
const MOST_WITHOUT_FEATURE = 1000;

/** The repeat's side of `virtual`. It asks the feature of that name which rows to render. */
export class VirtualRange {
  /** Finds the row that the next render is to scroll to. The list may change until then. */
  reveal: (() => Reveal) | undefined;
  readonly #list: VirtualList;
  #viewport: VirtualViewport | undefined;
  #rows: Row[] | undefined;
  #isUnmeasured = false;

  constructor(list: VirtualList) {
    this.#list = list;
  }

  /** The indexes to render among `count`. `setting` is the attribute's text. */
  pick(count: number, setting: string, watcher: Watcher): number[] {
    const virtualize: Hooks['virtualize'] = hooks.field('virtualize', watcher);
    if (!virtualize) {
      // Until the page has loaded, a later script may bring the feature.
      if (readyState(watcher) !== 'complete') return [];
      watcher.fail(missingFeature('virtual', 'virtual'));
      return Array.from({ length: Math.min(count, MOST_WITHOUT_FEATURE) }, (_, index) => index);
    }
    usage.onUse?.('virtual', 'virtual');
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

  rewind(): void {
    this.#viewport?.rewind?.();
  }

  /** Has the rows for those indexes measured, once the conditions and lists in them have rendered. */
  measure(rows: Row[]): void {
    this.#rows = this.#isUnmeasured ? undefined : rows;
    afterRender(() => rows === this.#rows && this.#viewport?.measure(rows));
  }

  dispose(): void {
    this.#viewport?.dispose();
    this.#rows = undefined;
  }
}
