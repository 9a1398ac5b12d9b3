import { formatPath } from '../path/format.js';
import { ANY, type Segment, type Step } from '../path/segments.js';
import { findItem } from '../tree/ids.js';
import { valueAt } from '../tree/lookup.js';
import { childOf, freeze, stepsOf, type Fields } from '../tree/nodes.js';
import type { ExactPatch, ListEdit } from '../tree/patch.js';
import { childName, type SubscriptionNode, type Match } from './subscriptions.js';

/**
 * Finds the subscriptions that the patches of one change concern, by walking the branches along
 * each patch's path. Those on other paths are never visited.
 */
export class Affected {
  readonly #root: Fields;
  readonly #branches: SubscriptionNode;
  #hits: Match[] = [];
  /** The hits of branches with wildcards, by concrete path. */
  readonly #wildHits = new Map<SubscriptionNode, Map<string, Match>>();
  /** What each wildcard on the way to the branch being visited stands for, by depth. */
  #names: Step[] = [];
  /** Wildcards below something that the present patch replaces: it may bring them new names. */
  readonly #toRevisit: [SubscriptionNode, Step[]][] = [];
  #isApplied = false;

  constructor(root: Fields, branches: SubscriptionNode) {
    this.#root = root;
    this.#branches = branches;
  }

  /** Call just before `patch` is applied. */
  before(patch: ExactPatch): void {
    this.#isApplied = false;
    this.#follow(this.#branches, this.#root, patch);
  }

  /** Call just after the patch is applied. */
  after(): void {
    this.#isApplied = true;
    while (this.#toRevisit.length) {
      const [wildcard, names] = this.#toRevisit.pop()!;
      this.#names = names;
      this.#expand(wildcard);
    }
  }

  /** Gives the hits of the change that has ended, and gets ready for the next. */
  take(): Match[] {
    const hits = this.#hits;
    if (!hits.length) return hits;
    for (const hit of hits) hit.branch.hit = undefined;
    if (this.#wildHits.size) this.#wildHits.clear();
    this.#hits = [];
    return hits;
  }

  /** `value` is what stands at `branch`, which lies on the patch's path. */
  #follow(branch: SubscriptionNode, value: unknown, patch: ExactPatch): void {
    const { depth, children } = branch;
    if (depth === patch.path.length) {
      if (patch.op === 'set') return this.#replace(branch, patch);
      this.#hitBelow(branch, patch);
      return this.#shift(branch, value as unknown[], patch.edits);
    }
    this.#hitBelow(branch, patch);
    const step = patch.path[depth]!;
    if (children) {
      const named = children.get(childName(step));
      if (named) this.#follow(named, (value as Fields)[step], patch);
      const wildcard = children.get(ANY);
      if (wildcard) this.#follow(this.#bind(wildcard, step), (value as Fields)[step], patch);
    }
    if (branch.selectors && Array.isArray(value)) this.#select(branch, value, patch);
  }

  /** Follows a patch to an item of `list` into the selectors that pick that item. */
  #select(branch: SubscriptionNode, list: unknown[], patch: ExactPatch): void {
    const position = patch.path[branch.depth] as number;
    const inside = patch.path.length - branch.depth - 1;
    for (const field of branch.selectors!.keys()) {
      const byValue = branch.selectors!.get(field)!.children!;
      const id = childOf(list[position], field);
      const selected = byValue.get(id);
      if (patch.op === 'set' && (!inside || (inside === 1 && patch.path.at(-1) === field))) {
        this.#replace(selected);
        this.#replace(byValue.get(inside ? patch.value : childOf(patch.value, field)));
      } else if (selected && findItem(list, field, id) === position) {
        this.#follow(selected, list[position], patch);
      }
    }
  }

  /** Edits of a list concern its length, the edited items, and the positions that shift. */
  #shift(
    { children, selectors }: SubscriptionNode,
    list: unknown[],
    edits: readonly ListEdit[],
  ): void {
    selectors?.forEach((byValue, field) => {
      for (const { item } of edits) this.#replace(byValue.children!.get(childOf(item, field)));
    });
    if (!children) return;
    let first = Infinity;
    let last = -1;
    let growth = 0;
    for (const { from, to } of edits) {
      first = Math.min(first, from ?? first, to ?? first);
      last = Math.max(last, from ?? last, to ?? last);
      growth += Number(from === undefined) - Number(to === undefined);
    }
    if (growth) {
      last = list.length - 1 + Math.max(growth, 0);
      this.#replace(children.get('length'));
    }

    const wildcard = children.get(ANY);
    if (wildcard || last - first < children.size) {
      for (let position = first; position <= last; position++) {
        this.#replace(children.get(position));
        if (wildcard) this.#replace(this.#bind(wildcard, position));
      }
    } else {
      children.forEach((child, name) => {
        if (typeof name === 'number' && name >= first && name <= last) this.#replace(child);
      });
    }
  }

  /** Everything at and below `branch` may get another value. */
  #replace(branch: SubscriptionNode | undefined, setBy?: Match['setBy']): void {
    if (!branch) return;
    const hit = this.#hit(branch, setBy);
    if (hit) hit.patches = undefined;
    if (branch.children || branch.selectors) this.#replaceChildren(branch);
  }

  #replaceChildren({ children, selectors }: SubscriptionNode): void {
    children?.forEach((child, name) => {
      if (name !== ANY) return this.#replace(child);
      if (!this.#isApplied) this.#toRevisit.push([child, [...this.#names]]);
      this.#expand(child);
    });
    selectors?.forEach((byValue) => byValue.children!.forEach((child) => this.#replace(child)));
  }

  #expand(wildcard: SubscriptionNode): void {
    const parent = valueAt(this.#root, this.#pathOf(wildcard).slice(0, -1));
    for (const step of stepsOf(parent)) this.#replace(this.#bind(wildcard, step));
  }

  #bind(wildcard: SubscriptionNode, step: Step): SubscriptionNode {
    this.#names[wildcard.depth - 1] = step;
    return wildcard;
  }

  #pathOf({ pattern, depth }: SubscriptionNode): Segment[] {
    return pattern.slice(0, depth).map((part, i) => (part === ANY ? this.#names[i]! : part));
  }

  #hitBelow(branch: SubscriptionNode, patch: ExactPatch): void {
    this.#hit(branch)?.patches?.push({ ...patch, path: patch.path.slice(branch.depth) });
  }

  #hit(branch: SubscriptionNode, setBy?: Match['setBy']): Match | undefined {
    if (!branch.subscriptions?.size) return undefined;
    const hit = branch.hasWildcard
      ? this.#wildHit(branch, setBy)
      : (branch.hit ??= this.#firstHit(branch, branch.pattern as Segment[], setBy));
    hit.setBy = setBy;
    return hit;
  }

  #wildHit(branch: SubscriptionNode, setBy: Match['setBy']): Match {
    const path = this.#pathOf(branch);
    const text = formatPath(path);
    const hits = this.#wildHits.get(branch) ?? new Map<string, Match>();
    const hit = hits.get(text) ?? this.#firstHit(branch, path, setBy);
    this.#wildHits.set(branch, hits.set(text, hit));
    return hit;
  }

  #firstHit(branch: SubscriptionNode, path: readonly Segment[], setBy: Match['setBy']): Match {
    let previous: unknown;
    // A path that is first met after the patch did not exist before it.
    if (branch.subscriptions!.size > branch.observers && !this.#isApplied) {
      previous = setBy ? setBy.previous : freeze(valueAt(this.#root, path));
    }
    const hit = { branch, path, previous, setBy, patches: branch.observers ? [] : undefined };
    this.#hits.push(hit);
    return hit;
  }
}
