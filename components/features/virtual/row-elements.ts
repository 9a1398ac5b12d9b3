import type { VirtualRow } from '../../interop.js';
import { native } from '../../template/native.js';

export function elementsOf(row: VirtualRow): HTMLElement[] {
  return row.nodes().filter((node) => node instanceof HTMLElement);
}

/** The elements that give a row its size. One with `display: contents` has no box of its own. */
export function boxesOf(elements: Iterable<Element>): Element[] {
  return [...elements].flatMap((element) =>
    native(element).getClientRects().length
      ? element
      : [element, ...boxesOf(native(element).children)],
  );
}

/** Has Lit elements render now. They would wait for a microtask, and be measured while empty. */
export function flushUpdates(elements: Iterable<Element>): void {
  for (const element of elements) {
    const custom = element as Element & { isUpdatePending?: boolean; performUpdate?(): void };
    try {
      if (custom.isUpdatePending === true) custom.performUpdate?.();
    } catch (error) {
      reportError(error);
    }
    const { children, shadowRoot } = native(element);
    flushUpdates(children);
    if (shadowRoot) flushUpdates(shadowRoot.children);
  }
}

function topOfFirst(nodes: Iterable<Node>, sign: number): number | undefined {
  for (const node of nodes) {
    if (node instanceof Comment) continue;
    const range = node instanceof Element ? undefined : new Range();
    range?.selectNode(node);
    const { top, bottom, height } = (range ?? native(node as Element)).getBoundingClientRect();
    const found = height ? (sign > 0 ? top : -bottom) : topOfFirst(native(node).childNodes, sign);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The top of a row in the window's coordinates; `undefined` if it shows nothing. */
export function topOf(row: VirtualRow, sign: number): number | undefined {
  return topOfFirst(row.nodes(), sign);
}

export function stickyElementsOf(row: VirtualRow): HTMLElement[] {
  return elementsOf(row).filter((element) => getComputedStyle(element).position === 'sticky');
}

/** Runs `measure` while sticky `elements` stand at their places in the flow. */
export function whileUnstuck<T>(elements: HTMLElement[], measure: () => T): T {
  const styles = elements.map((element) => native(element).style);
  const before = styles.map(
    (style) => [style.position, style.getPropertyPriority('position')] as const,
  );
  for (const style of styles) style.setProperty('position', 'static', 'important');
  try {
    return measure();
  } finally {
    styles.forEach((style, i) => style.setProperty('position', ...before[i]!));
  }
}
