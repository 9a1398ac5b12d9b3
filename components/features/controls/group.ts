import type { Control } from './control.js';
import { isChosen, valuesOfChoices } from './convert.js';
import { hasValue, isChecked } from './kinds/check.js';

/**
 * Whether the checkboxes of one name or path make a list. Boxes with one value do not: they show
 * the same yes or no twice. A single box does where a list is stored, as with one choice on offer.
 */
export function makesList(boxes: Control[], stored: unknown): boolean {
  const first = boxes[0]!;
  return (
    first.getAttribute('name')?.endsWith('[]') ||
    boxes.some((box) => box.value !== first.value) ||
    (Array.isArray(stored) && hasValue(first))
  );
}

/**
 * The stored list after `box` was ticked or cleared, in the order of `boxes`. Items that have no
 * box stay, so that a filtered or paged view does not drop them.
 */
export function toggle(box: Control, boxes: Control[], stored: unknown, sample: unknown): unknown {
  if (!Array.isArray(stored)) {
    const ticked = boxes.filter(isChecked);
    return valuesOfChoices(ticked, box, sample);
  }
  const own = valuesOfChoices(isChecked(box) ? [box] : [], box, sample);
  if (!Array.isArray(own)) return own;
  const items = (stored as unknown[]).filter((item) => !isChosen(box, box, item));
  const later = boxes.slice(boxes.indexOf(box) + 1);
  const next = items.findIndex((item) => later.some((one) => isChosen(one, one, item)));
  items.splice(next < 0 ? items.length : next, 0, ...(own as unknown[]));
  return items;
}
