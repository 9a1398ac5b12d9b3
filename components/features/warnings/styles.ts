import { createWarner } from '../../../src/warn.js';
import { labelFor } from '../../template/errors.js';

const NUMBER = /^-?[\d.]+$/;
const UNITS = ['%', 'px', 'ms', 'deg'];

/** The rows of a list make the same mistake, and share one warning. */
const warnOnce = createWarner();

/** Warns of a bare number where CSS needs a unit, as the browser drops such a value. */
export function checkStyle(element: Element, property: string, text: string): void {
  if (!NUMBER.test(text) || CSS.supports(property, text)) return;
  const unit = UNITS.find((candidate) => CSS.supports(property, text + candidate));
  if (!unit) return;
  const remedy = `Add one to the number, as in n + '${unit}'.`;
  const message = `${labelFor(element)}: The style ${property} needs a unit. ${remedy}`;
  warnOnce(message);
}
