import { isCustom } from '../../template/dom.js';
import type { Control } from './control.js';

/**
 * Whether `event` tells of one more key in the text that the user is typing, which went from
 * `before` to `now`. The first key, a paste over it all and a script's fill each begin a new text.
 */
export function continuesTyping(
  control: Control,
  event: Event | undefined,
  before: unknown,
  now: unknown,
): boolean {
  if (!event || before === '') return false;
  if (event instanceof InputEvent) return !!event.inputType && event.data !== now;
  // A custom element's own event does not say what was typed.
  return isCustom(control) && control.matches(':focus-within') && String(now).length > 1;
}

/** Some browsers send the composed text in an event of its own, after the composition has ended. */
export function isComposition(event: Event): boolean {
  const { isComposing, inputType = '' } = event as Partial<InputEvent>;
  return !!isComposing || event.type === 'compositionend' || inputType.includes('Composition');
}
