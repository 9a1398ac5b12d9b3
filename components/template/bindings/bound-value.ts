import { BOUND_VALUE } from '../../interop.js';
import { hooks } from '../registry.js';

/** Keeps the type of a bound `value`, so that an option, radio or checkbox can store it. */
export function rememberValue(
  element: Element & { [BOUND_VALUE]?: unknown },
  value: unknown,
): void {
  element[BOUND_VALUE] = value;
  hooks.value.valueBound?.(element);
}
