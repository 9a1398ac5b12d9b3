import { native } from '../../template/native.js';

/** How many of the window's pixels one of an element's takes, under `zoom` or a scaling transform. */
export function zoomOf(element: Element): number {
  const dom = native(element as HTMLElement);
  const { height } = dom.getBoundingClientRect();
  // `offsetHeight` is rounded.
  return Math.abs(height - dom.offsetHeight) > 2 ? height / dom.offsetHeight : 1;
}
