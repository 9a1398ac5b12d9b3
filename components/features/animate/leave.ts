import { setShown } from '../../template/bindings/built-in.js';
import { native, removeNode } from '../../template/native.js';

/** For each element that is leaving, what identifies that departure. A return deletes it. */
const departures = new WeakMap<Element, object>();

function mark(element: Element, isLeaving: boolean): void {
  native(element).toggleAttribute('data-leaving', isLeaving);
  native(element).toggleAttribute('inert', isLeaving);
}

/** Marks the groups of nodes as leaving, and calls `end` for each when its animations have ended. */
function animateOut<N extends Node>(groups: N[][], end: (nodes: N[]) => void): void {
  if (matchMedia('(prefers-reduced-motion: reduce)').matches) return groups.forEach(end);
  const elementsOf = (nodes: Node[]): Element[] => nodes.filter((node) => node instanceof Element);
  // Asking for animations works the styles out, so all are marked first.
  for (const element of groups.flatMap(elementsOf)) mark(element, true);
  const endings = groups.map((nodes) =>
    elementsOf(nodes)
      .flatMap((element) => native(element).getAnimations({ subtree: true }))
      .filter(({ effect }) => effect?.getComputedTiming().endTime !== Infinity)
      .map((animation) => animation.finished),
  );
  groups.forEach((nodes, i) => {
    if (endings[i]!.length) void Promise.allSettled(endings[i]!).then(() => end(nodes));
    else end(nodes);
  });
}

/** Removes rows or a branch, each when its animations have ended. */
export function leave(groups: ChildNode[][]): void {
  animateOut(groups, (nodes) => nodes.forEach(removeNode));
}

/** `data-show` beside `data-bind-animate`: the element is hidden when its animations have ended. */
export function showAnimated(
  element: HTMLElement,
  value: unknown,
  _: string,
  previous: unknown,
): void {
  if (value) {
    if (departures.delete(element)) mark(element, false);
    return setShown(element, true);
  }
  if (departures.has(element)) return;
  if (!previous) return setShown(element, false);
  const departure = {};
  departures.set(element, departure);
  animateOut([[element]], () => {
    if (departures.get(element) !== departure) return;
    departures.delete(element);
    mark(element, false);
    setShown(element, false);
  });
}
