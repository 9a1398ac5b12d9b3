import { native } from './native.js';

const FOCUS_EVENTS = ['blur', 'focusout', 'focus', 'focusin'];

/** The element with the focus in the document or shadow root of `node`. */
export function focusedNear(node: Node): HTMLElement | null {
  return (
    ((native(node).getRootNode() as Document).activeElement as HTMLElement | undefined) ?? null
  );
}

/** What has the focus inside the shadow root of `element`, or else the element itself. */
export function innermostFocus(element: HTMLElement): HTMLElement {
  const inner = native(element).shadowRoot?.activeElement;
  return inner ? innermostFocus(inner as HTMLElement) : element;
}

/**
 * Keeps focus events from the page's handlers until the controller that it gives is aborted. While
 * the focus is away only for a move or a morph, those handlers would end an edit.
 */
export function suppressFocusEvents(): AbortController {
  const suppression = new AbortController();
  const options = { capture: true, signal: suppression.signal };
  for (const type of FOCUS_EVENTS)
    addEventListener(type, (event) => event.stopPropagation(), options);
  return suppression;
}
