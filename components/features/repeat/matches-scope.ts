import type { Segments } from '../../../src/path/segments.js';
import { readMembers } from '../../expression/members.js';
import type { Reader } from '../../interop.js';
import { Signal } from '../../reactivity/signal.js';
import { ComputedScope } from '../../template/computed-scope.js';
import type { Scope } from '../../template/scope.js';
import { NO_MATCH } from '../../template/status.js';
import type { ListView } from './list-view.js';

/** The inside of a `<state-repeat>`, where `$matches` and `$count` tell what its filter lets pass. */
export class MatchesScope extends ComputedScope {
  declare value: { $count: number; [NO_MATCH]: boolean; isMissing: boolean };
  #view!: ListView;
  /** The matching items. They are listed only while something reads them. */
  readonly #matches = new Signal<readonly unknown[]>([]);
  #isListed = false;

  constructor(parent: Scope) {
    super(parent, ['$matches', '$count', NO_MATCH]);
    this.value = { $count: 0, [NO_MATCH]: false, isMissing: true };
  }

  /** The view is made after this scope, as its filter sees the computed values inside. */
  follow(view: ListView): void {
    this.#view = view;
    view.listeners.add(() => {
      const { count, list, observer } = view;
      this.set({
        $count: count,
        [NO_MATCH]: !count && list.length > 0,
        isMissing: observer.isMissing,
      });
      this.#isListed = false;
      if (this.#matches.readers) this.#list();
    });
  }

  /** The same items in the same order stay the same list, which wakes no reader. */
  #list(): void {
    const view = this.#view;
    const { items } = view.list;
    const old = this.#matches.value;
    const matches: unknown[] = [];
    let isSame = old.length === view.count;
    for (let index = 0; index < view.count; index++) {
      const item = items[view.positionAt(index)];
      matches.push(item);
      isSame &&= item === old[index];
    }
    this.#isListed = true;
    if (!isSame) this.#matches.set(Object.freeze(matches));
  }

  refresh(): void {
    this.#view.refresh();
  }

  override readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    if (reader) this.#view.compute();
    else this.refresh();
    // While the list loads, these have no value, just as the list and its length have none.
    if (this.read(['', 'isMissing'], reader) && this.host.status.field('loading', reader)) {
      if (reader) reader.waiting = true;
      return undefined;
    }
    if (path[0] !== '$matches')
      return readMembers(this.read(['', path[0]], reader, compared), path);
    if (!this.#isListed) this.#list();
    return this.#matches.read(path, reader, compared);
  }
}
