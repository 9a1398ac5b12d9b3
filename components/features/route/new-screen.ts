const HEADING = 'h1,h2,h3,h4,h5,h6,[role=heading]';

/** The page, and the elements around `node` from the outside in. Any of them may scroll. */
export function scrollersAround(node: Node | undefined): Element[] {
  const around = node?.parentElement ?? (node?.parentNode as Partial<ShadowRoot> | undefined)?.host;
  if (!around || around === document.scrollingElement)
    return [document.scrollingElement ?? document.documentElement];
  return [...scrollersAround(around), around];
}

/** Moves the focus to a screen's heading, so that a screen reader tells of the screen. */
export function focusHeading(nodes: Node[]): void {
  const elements = nodes.filter((node) => node instanceof HTMLElement);
  // The user is typing, and has changed a parameter by that.
  if (elements.some((element) => element.querySelector(':focus:read-write'))) return;
  const headings = elements.map((one) =>
    one.matches(HEADING) ? one : one.querySelector<HTMLElement>(HEADING),
  );
  const target = headings.find(Boolean) ?? elements[0];
  if (!target) return;
  if (target.tabIndex < 0) target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

/** Scrolls to the element with the id `anchor`, or else to the top. */
export function scrollToStart(scrollers: Element[], anchor: string): void {
  for (const box of scrollers) box.scrollTo({ top: 0, behavior: 'instant' });
  if (anchor) document.getElementById(anchor)?.scrollIntoView();
}
