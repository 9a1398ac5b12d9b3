import type { VirtualRow } from '../../interop.js';
import { native } from '../../template/native.js';

/** An element with `display: contents`, as a state element is, has no box to scroll to. */
function scrollToFirst(nodes: Iterable<Node>, options: ScrollIntoViewOptions | undefined): boolean {
  return [...nodes].some((node) => {
    if (!(node instanceof Element)) return false;
    const element = native(node);
    if (!element.getClientRects().length) return scrollToFirst(element.children, options);
    element.scrollIntoView(options);
    return true;
  });
}

export function scrollToRow(row: VirtualRow | undefined, options?: ScrollIntoViewOptions): void {
  if (row) scrollToFirst(row.nodes(), options);
}
