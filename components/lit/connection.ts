/** Whether `host` is an element of Lit's server renderer, which belongs to no document. */
export function isOnServer(host: object): boolean {
  return 'attachShadow' in host && !('ownerDocument' in host);
}

/*
 * A browser takes a class's callbacks when the class is defined, so a mixin cannot hear
 * `connectedCallback` past a subclass that does not call `super`. What follows finds out anyway.
 */

/** For each watched element, the function that catches up with whether it is in the page. */
const checks = new WeakMap<object, () => void>();

let observer: IntersectionObserver | undefined;

export function checkConnection(element: Element): void {
  // An element that is being upgraded is in the page before its constructor has finished.
  if (checks.has(element) && element.matches(':defined')) checks.get(element)!();
}

/** Calls `check` after the present script, and whenever the element appears or disappears. */
export function watchConnection(element: Element, check: () => void): void {
  checks.set(element, check);
  queueMicrotask(check);
  if (!globalThis.IntersectionObserver) return;
  // Unlike a MutationObserver, this sees into shadow roots and costs other elements nothing.
  observer ??= new IntersectionObserver(
    (entries) => entries.forEach(({ target }) => checkConnection(target)),
    { rootMargin: '1000000px' },
  );
  observer.observe(element);
}
