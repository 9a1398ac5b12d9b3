import { isStateElement } from './compile-context.js';
import { templateError } from './errors.js';
import { BRACES, type Delimiters } from './holes.js';
import { nodeAround } from './native.js';

/** The `delimiters` that a state element has itself. They count only if they are two. */
export function ownDelimiters(element: Element): Delimiters | undefined {
  const text = isStateElement(element) ? element.getAttribute('delimiters') : null;
  const [open, close, ...rest] = text?.trim().split(/\s+/) ?? [];
  return open && close && !rest.length ? [open, close] : undefined;
}

/** Throws where a state element has a `delimiters` attribute that does not count. */
export function assertDelimiters(element: Element): void {
  const text = element.getAttribute('delimiters');
  if (text === null || ownDelimiters(element)) return;
  throw templateError(`delimiters="${text}" needs two, with a space between them, as in "[[ ]]".`);
}

/** The delimiters of the nearest state element that has any, also across shadow roots. */
export function delimitersAt(node: Node | null): Delimiters {
  if (!node) return BRACES;
  return (node instanceof Element && ownDelimiters(node)) || delimitersAt(nodeAround(node));
}
