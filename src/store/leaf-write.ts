import { ANY, type Segments, type Step } from '../path/segments.js';
import { isPrimitive } from '../tree/copy.js';
import { forgetIndex, hasUniqueIds, idOf } from '../tree/ids.js';
import { locate } from '../tree/lookup.js';
import { isContainer, isFrozen, ownChild, type Container, type Fields } from '../tree/nodes.js';
import { createNotice, deliver, type Memory } from './memory.js';
import type { Notifier } from './notifier.js';
import { childName, type Subscription, type SubscriptionNode } from './subscriptions.js';

/** Says that a write concerns more than one node of the subscription tree. */
const SEVERAL = Symbol();

/** The node that a write into the child `step` of `parent` concerns, given the node of `parent`. */
function nodeBelow(
  { subscriptions, children, selectors }: SubscriptionNode,
  parent: Container,
  step: Step,
): SubscriptionNode | undefined | typeof SEVERAL {
  if (subscriptions?.size || children?.has(ANY)) return SEVERAL;
  const named = children?.get(childName(step));
  if (!selectors?.size || !Array.isArray(parent)) return named;
  const byId = selectors.get('id');
  if (named || !byId || selectors.size > 1 || !hasUniqueIds(parent)) return SEVERAL;
  return byId.children!.get(idOf(parent[step as number]));
}

function isPlainValue(value: unknown): boolean {
  return value !== undefined && isPrimitive(value);
}

function notify(
  notifier: Notifier,
  subscription: Subscription,
  data: unknown,
  previous: unknown,
): void {
  if (!subscription.active) return;
  const key = subscription.key!;
  notifier.send(deliver(subscription, createNotice(key, data, previous, 'local')), key);
}

/**
 * The short way for the commonest write: one primitive over another, in a field that nothing but its
 * own subscribers listens to. It walks the path once, and makes no patch. In any other case it
 * changes nothing and gives false, and the caller makes a transaction.
 */
export function writeLeaf(
  memory: Memory,
  notifier: Notifier,
  path: Segments,
  value: unknown,
): boolean {
  if (!isPlainValue(value) || memory.needsPatchesOf(path[0])) return false;
  let node: SubscriptionNode | undefined | typeof SEVERAL = memory.subscriptions;
  let outer: Container | undefined;
  let parent: Container | undefined;
  let step: Step | undefined;
  let previous: unknown = memory.root;
  for (let depth = 0; depth < path.length; depth++) {
    if (depth && !isContainer(previous)) return false;
    outer = parent;
    parent = previous as Container;
    step = locate(parent, path[depth]!);
    if (step === undefined) return false;
    node &&= nodeBelow(node, parent, step);
    if (node === SEVERAL) return false;
    previous = ownChild(parent, step);
  }
  // A new id may give a selector another item.
  if (!isPlainValue(previous) || step === 'id' || Array.isArray(parent) || isFrozen(parent!))
    return false;
  if (node && (node.observers || node.count !== node.subscriptions?.size)) return false;
  if (Object.is(previous, value)) return true;

  (parent as Fields)[step!] = value;
  if (Array.isArray(outer)) forgetIndex(outer, step as string);
  const subscriptions = node?.subscriptions;
  if (subscriptions?.size === 1) {
    notify(notifier, subscriptions.values().next().value!, value, previous);
  } else if (subscriptions) {
    // All notices are queued before any subscriber can write again.
    notifier.pauseDuring(() =>
      subscriptions.forEach((one) => notify(notifier, one, value, previous)),
    );
  }
  return true;
}
