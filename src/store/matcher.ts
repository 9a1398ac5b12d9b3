import { formatPath } from '../path/format.js';
import { ANY, type Segment, type Step } from '../path/segments.js';
import { findItem } from '../tree/ids.js';
import { valueAt } from '../tree/lookup.js';
import { childOf, freeze, stepsOf, type Fields } from '../tree/nodes.js';
import type { ExactPatch, ListEdit } from '../tree/patch.js';
import { childName, type SubscriptionNode, type Match } from './subscriptions.js';

/**
 * Finds the subscriptions that the patches of one change concern, by walking the subscription
 * tree along each patch's path. Subscriptions on other paths are never visited.
 */
export class Matcher {
  readonly #root: Fields;
  readonly #subscriptions: SubscriptionNode;
  #matches: Match[] = [];
  /** The matches of nodes with wildcards, by concrete path. */
  readonly #wildcardMatches = new Map<SubscriptionNode, Map<string, Match>>();
  /** What each wildcard on the way to the node being visited stands for, by depth. */
  #names: Step[] = [];
  /** Wildcards below a value that the present patch replaces. The new value may have new children. */
  readonly #toRevisit: [SubscriptionNode, Step[]][] = [];
  #isApplied = false;

  constructor(root: Fields, subscriptions: SubscriptionNode) {
    this.#root = root;
    this.#subscriptions = subscriptions;
  }

  /** Call just before `patch` is applied. */
  before(patch: ExactPatch): void {
    this.#isApplied = false;
    this.#descend(this.#subscriptions, this.#root, patch);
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

  /** Gives the matches of the change that has ended, and gets ready for the next. */
  take(): Match[] {
    const matches = this.#matches;
    if (!matches.length) return matches;
    for (const match of matches) match.node.match = undefined;
    if (this.#wildcardMatches.size) this.#wildcardMatches.clear();
    this.#matches = [];
    return matches;
  }

  /** `value` is what stands at `node`, which lies on the patch's path. */
  #descend(node: SubscriptionNode, value: unknown, patch: ExactPatch): void {
    const { depth, children } = node;
    if (depth === patch.path.length) {
      if (patch.op === 'set') return this.#replace(node, patch);
      this.#matchBelow(node, patch);
      return this.#shift(node, value as unknown[], patch.edits);
    }
    this.#matchBelow(node, patch);
    const step = patch.path[depth]!;
    if (children) {
      const named = children.get(childName(step));
      if (named) this.#descend(named, (value as Fields)[step], patch);
      const wildcard = children.get(ANY);
      if (wildcard) this.#descend(this.#bind(wildcard, step), (value as Fields)[step], patch);
    }
    if (node.selectors && Array.isArray(value)) this.#select(node, value, patch);
  }

  /** Continues from an item of `list` into the selectors that pick that item. */
  #select(node: SubscriptionNode, list: unknown[], patch: ExactPatch): void {
    const position = patch.path[node.depth] as number;
    const inside = patch.path.length - node.depth - 1;
    for (const field of node.selectors!.keys()) {
      const byValue = node.selectors!.get(field)!.children!;
      const id = childOf(list[position], field);
      const selected = byValue.get(id);
      if (patch.op === 'set' && (!inside || (inside === 1 && patch.path.at(-1) === field))) {
        this.#replace(selected);
        this.#replace(byValue.get(inside ? patch.value : childOf(patch.value, field)));
      } else if (selected && findItem(list, field, id) === position) {
        this.#descend(selected, list[position], patch);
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

  /** Everything at and below `node` may get another value. */
  #replace(node: SubscriptionNode | undefined, setBy?: Match['setBy']): void {
    if (!node) return;
    const match = this.#match(node, setBy);
    if (match) match.patches = undefined;
    if (node.children || node.selectors) this.#replaceChildren(node);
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

  #matchBelow(node: SubscriptionNode, patch: ExactPatch): void {
    this.#match(node)?.patches?.push({ ...patch, path: patch.path.slice(node.depth) });
  }

  #match(node: SubscriptionNode, setBy?: Match['setBy']): Match | undefined {
    if (!node.subscriptions?.size) return undefined;
    const match = node.hasWildcard
      ? this.#matchWildcard(node, setBy)
      : (node.match ??= this.#addMatch(node, node.pattern as Segment[], setBy));
    match.setBy = setBy;
    return match;
  }

  #matchWildcard(node: SubscriptionNode, setBy: Match['setBy']): Match {
    const path = this.#pathOf(node);
    const text = formatPath(path);
    const matches = this.#wildcardMatches.get(node) ?? new Map<string, Match>();
    const match = matches.get(text) ?? this.#addMatch(node, path, setBy);
    this.#wildcardMatches.set(node, matches.set(text, match));
    return match;
  }

  #addMatch(node: SubscriptionNode, path: readonly Segment[], setBy: Match['setBy']): Match {
    let previous: unknown;
    // A path that is first met after the patch did not exist before it.
    if (node.subscriptions!.size > node.observers && !this.#isApplied) {
      previous = setBy ? setBy.previous : freeze(valueAt(this.#root, path));
    }
    const match = { node, path, previous, setBy, patches: node.observers ? [] : undefined };
    this.#matches.push(match);
    return match;
  }
}
