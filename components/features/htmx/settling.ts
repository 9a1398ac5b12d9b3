/*
 * For the sake of CSS transitions, htmx first gives a new element these attributes of the one with
 * the same id that it replaces. A moment later it "settles" them to those of the new markup.
 */
import { ATTRIBUTE, BOUND } from '../../template/markers.js';
import { native } from '../../template/native.js';

export const SETTLES = /^(class|style|width|height)$/;

/** How long after its arrival an element may still be settled. */
const SETTLE_MS = 5000;

/** For each element that has replaced another: when, and which of its attributes have settled. */
const arrivals = new WeakMap<Node, { time: number; settled: Set<string> }>();

/** Notes the elements of a `host` that is being connected which have a namesake in the page. */
export function noteArrivals(host: Element): void {
  for (const element of [host, ...host.querySelectorAll('[id]')]) {
    const { id } = native(element);
    const root = host.getRootNode() as ParentNode;
    if (!id || root.querySelectorAll(`#${CSS.escape(id)}`).length < 2) continue;
    arrivals.set(element, { time: performance.now(), settled: new Set() });
  }
}

/** Whether `record` has given one of those attributes the value that the markup has for it. */
export function isSettling(
  { target, attributeName, oldValue }: MutationRecord,
  hasHole: (text: string | null) => boolean,
): boolean {
  const element = native(target as Element);
  const name = attributeName!;
  // Braces that were there before belong to a rendered value.
  if (!element.id || hasHole(oldValue)) return false;
  if (hasHole(element.getAttribute(name))) return true;
  if (!element.hasAttribute(BOUND) || element.hasAttribute(ATTRIBUTE + name)) return false;
  // A plain value cannot be told from a script's own change, so it counts only once, and only early.
  const arrival = arrivals.get(target);
  if (!arrival || arrival.settled.has(name)) return false;
  arrival.settled.add(name);
  return performance.now() - arrival.time < SETTLE_MS;
}
