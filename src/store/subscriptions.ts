import { ANY, fieldOf, isPosition, type Pattern, type Segment } from '../path/segments.js';
import type { ExactPatch } from '../tree/patch.js';
import type { Observer } from '../interop.js';
import type { Notice, Unsubscribe } from './types.js';

/** A subscriber gets values, and an observer gets patches. `active` ends with the subscription. */
export interface Subscription {
  active: boolean;
  readonly subscriber?: (notice: Notice) => void;
  readonly observer?: Observer;
  /** The path as its subscriber spelled it, where it holds no wildcard. */
  readonly key?: string;
}

/** A subscribed path that the present change may have touched. */
export interface Match {
  readonly node: SubscriptionNode;
  readonly path: readonly Segment[];
  /** Its value before the change. Only taken where a subscriber will be handed it. */
  readonly previous: unknown;
  /** The latest patch that concerns it, if that patch sets this very path. */
  setBy: (ExactPatch & { op: 'set' }) | undefined;
  /** For observers: the patches below it, relative to it, unless it may have been replaced whole. */
  patches: ExactPatch[] | undefined;
}

/** One path that is subscribed to, or that lies on the way to one. */
export class SubscriptionNode {
  /** May be longer than this node's path, which is its first `depth` segments. */
  pattern: Pattern;
  readonly depth: number;
  readonly hasWildcard: boolean;
  /** By `childName`; below `selectors`, by the value that the field must have. */
  children: Map<unknown, SubscriptionNode> | undefined = undefined;
  /** By the field that the selectors look at. */
  selectors: Map<string, SubscriptionNode> | undefined = undefined;
  subscriptions: Set<Subscription> | undefined = undefined;
  /** How many of `subscriptions` are observers. */
  observers = 0;
  /** The subscriptions at and below this node. */
  count = 0;
  /** Set during a change that touches this path, unless the path has a wildcard. */
  match: Match | undefined = undefined;

  constructor(pattern: Pattern = [], depth = 0) {
    this.pattern = pattern;
    this.depth = depth;
    this.hasWildcard = pattern.slice(0, depth).includes(ANY);
  }
}

/** `'5'` and `5` are one name. */
export function childName<T>(segment: T): T | number {
  return typeof segment === 'string' && isPosition(segment) ? Number(segment) : segment;
}

/**
 * Adds a subscription to the tree of nodes below `root`. Ending it prunes the nodes that
 * nothing else needs, and calls `onEnd`.
 */
export function subscribe(
  root: SubscriptionNode,
  pattern: Pattern,
  subscription: Subscription,
  onEnd: () => void,
): Unsubscribe {
  const node = countAlong(root, pattern, 1);
  const observers = subscription.observer ? 1 : 0;
  node.pattern = pattern;
  node.observers += observers;
  (node.subscriptions ??= new Set()).add(subscription);

  return () => {
    subscription.active = false;
    if (!node.subscriptions!.delete(subscription)) return;
    node.observers -= observers;
    countAlong(root, pattern, -1);
    onEnd();
  };
}

/** Ends every subscription at and below `node`. */
export function endAll(node: SubscriptionNode): void {
  for (const subscription of node.subscriptions ?? []) subscription.active = false;
  node.subscriptions?.clear();
  for (const children of [node.children, node.selectors]) {
    children?.forEach(endAll);
    children?.clear();
  }
  node.count = 0;
}

/** Adds `change` to the counts along a path, making and pruning nodes, and gives the last node. */
function countAlong(root: SubscriptionNode, pattern: Pattern, change: 1 | -1): SubscriptionNode {
  const enter = (
    siblings: Map<unknown, SubscriptionNode>,
    name: unknown,
    depth: number,
  ): SubscriptionNode => {
    const child = siblings.get(name) ?? new SubscriptionNode(pattern, depth);
    if ((child.count += change)) siblings.set(name, child);
    else siblings.delete(name);
    return child;
  };
  root.count += change;
  return pattern.reduce((node, segment, i) => {
    if (typeof segment !== 'object') {
      return enter((node.children ??= new Map()), childName(segment), i + 1);
    }
    const field = fieldOf(segment);
    const byValue = enter((node.selectors ??= new Map()), field, i);
    return enter((byValue.children ??= new Map()), segment[field], i + 1);
  }, root);
}
