import { StateError } from '../../../src/errors.js';
import { afterRender } from '../../reactivity/queue.js';
import type { CompiledTemplate, Content } from '../../template/content.js';
import { reportOnce } from '../../template/errors.js';
import type { Scope } from '../../template/scope.js';
import type { RowOwner } from './row.js';

/** How often a template may stand inside itself. */
const MAX_DEPTH = 500;
/** How many such rows one render may add. With two items a level, no depth would ever be reached. */
const MAX_ROWS = 20_000;

const REMEDY = 'Repeat a part of the item, such as node.children, so that the tree has an end.';

const recursions = new WeakMap<object, Recursion>();
let rowsInRender = 0;

/** Stops a template that names itself without end. */
export class Recursion {
  readonly #owner: RowOwner;
  readonly #label: string;
  /** What identifies the template. All repeats of the same markup share it. */
  #root: Node | undefined;
  /** How many repeats of the same template stand around this one. */
  #depth = 0;

  constructor(owner: RowOwner, label: string) {
    this.#owner = owner;
    this.#label = label;
  }

  /** Whether `count` new rows of `template` may be rendered. If not, it reports why. */
  allows(template: CompiledTemplate, count: number): boolean {
    if (!this.#root) this.#measure(template.root);
    if (!this.#depth || !count) return true;
    if (!rowsInRender) afterRender(() => (rowsInRender = 0));
    rowsInRender += count;
    const isTooDeep = this.#depth >= MAX_DEPTH;
    if (!isTooDeep && rowsInRender <= MAX_ROWS) return true;
    const problem = isTooDeep
      ? `The template stands inside itself more than ${MAX_DEPTH} levels deep.`
      : `The template makes more than ${MAX_ROWS} rows inside itself at once.`;
    reportOnce(this.#owner.scope, new StateError('limit', `${problem} ${REMEDY}`), this.#label);
    return false;
  }

  #measure(root: Node): void {
    this.#root = root;
    recursions.set(this.#owner, this);
    for (let scope: Scope | undefined = this.#owner.scope; scope; scope = scope.parent) {
      const outer = recursions.get((scope as Partial<Content>).block!);
      if (!outer || outer.#root !== root) continue;
      this.#depth = outer.#depth + 1;
      return;
    }
  }
}
