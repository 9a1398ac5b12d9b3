import { createWarner } from '../../../src/warn.js';
import type { SharedContext } from '../../interop.js';
import { afterRender } from '../../reactivity/queue.js';
import { isStateElement } from '../../template/compile-context.js';
import { isCustom } from '../../template/dom.js';
import { labelFor } from '../../template/errors.js';
import { native } from '../../template/native.js';

/** Dialogs and popovers follow `autofocus` each time they open, and a custom element may do so. */
function isFocusManaged(element: Element | null): boolean {
  if (!element) return false;
  const dom = native(element);
  if (dom.matches('dialog,[popover]')) return true;
  return (isCustom(element) && !isStateElement(element)) || isFocusManaged(dom.parentElement);
}

/** Warns of `autofocus` in a template, which a browser follows at most once in a page's life. */
export function checkAutofocus(element: Element, host: SharedContext): void {
  if (native(element).hasAttribute('data-focus')) return;
  // The element has its ancestors only once it is in the page.
  afterRender(() => {
    if (!native(element).isConnected || isFocusManaged(element)) return;
    const remedy = 'Write data-focus="true" to focus this element each time it appears.';
    host.warn(`${labelFor(element)}: autofocus works only once in a page. ${remedy}`);
  });
}

const warnOnce = createWarner();

export function checkFocus(element: Element): void {
  const label = labelFor(element, 'data-focus', native(element).getAttribute('data-focus') ?? '');
  const remedy = 'Give it tabindex="-1", and see that it is neither hidden nor disabled.';
  warnOnce(`${label}: This element cannot take the focus. ${remedy}`);
}
