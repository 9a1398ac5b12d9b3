import { ANY, fieldOf, isPosition, type Pattern, type Segment } from '../path/segments.js';
import type { ExactPatch } from '../tree/patch.js';
import type { Observer } from '../interop.js';
import type { Notice, Unsubscribe } from './types.js';

/** A subscriber is handed values, an observer patches. `active` ends with the subscription. */
export interface Subscription {
  active: boolean;
  readonly subscriber?: (notice: Notice) => void;
  readonly observer?: Observer;
  /** The path as its subscriber spelled it, where it holds no wildcard. */
  readonly key?: string;
}

/** A subscribed path that the present change may have touched. */
export interface Match {
  readonly branch: SubscriptionNode;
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
  /** Its path is the first `depth` segments of this. */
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
  /** The subscriptions at and below this branch. */
  count = 0;
  /** Set during a change that touches it, where it has no wildcard. */
  hit: Match | undefined = undefined;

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
 * Adds a subscription to the tree of branches below `root`. Ending it prunes the branches that
 * nothing else needs, and calls `onEnd`.
 */
export function subscribe(
  root: SubscriptionNode,
  pattern: Pattern,
  subscription: Subscription,
  onEnd: () => void,
): Unsubscribe {
  const branch = tally(root, pattern, 1);
  const observers = subscription.observer ? 1 : 0;
  branch.pattern = pattern;
  branch.observers += observers;
  (branch.subscriptions ??= new Set()).add(subscription);

  return () => {
    subscription.active = false;
    if (!branch.subscriptions!.delete(subscription)) return;
    branch.observers -= observers;
    tally(root, pattern, -1);
    onEnd();
  };
}

/** Ends every subscription at and below `branch`. */
export function endAll(branch: SubscriptionNode): void {
  for (const subscription of branch.subscriptions ?? []) subscription.active = false;
  branch.subscriptions?.clear();
  for (const children of [branch.children, branch.selectors]) {
    children?.forEach(endAll);
    children?.clear();
  }
  branch.count = 0;
}

/** Counts a subscription in or out along its path, growing and pruning, and gives its branch. */
function tally(root: SubscriptionNode, pattern: Pattern, change: 1 | -1): SubscriptionNode {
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
  return pattern.reduce((branch, segment, i) => {
    if (typeof segment !== 'object') {
      return enter((branch.children ??= new Map()), childName(segment), i + 1);
    }
    const field = fieldOf(segment);
    const byValue = enter((branch.selectors ??= new Map()), field, i);
    return enter((byValue.children ??= new Map()), segment[field], i + 1);
  }, root);
}
