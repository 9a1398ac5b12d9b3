import { afterRender } from '../../reactivity/queue.js';

/** Whether a two-way binding decides what `control` holds, so that its attributes are only defaults. */
function isTwoWay(control: Element): boolean {
  return control.matches('[data-bind],state-form [name]');
}

function showValue(control: HTMLInputElement, text: string): void {
  if (control.value === text || /^(checkbox|radio|file)$/.test(control.type)) return;
  // The user's spelling of the same number, such as "1.0" on the way to 1.05, stays.
  if (text && control.type === 'number' && control.valueAsNumber === Number(text)) return;
  if (!isTwoWay(control)) control.value = text;
}

/**
 * Makes a control show its bound `value`, `checked` or `selected`. Those attributes are only
 * defaults, which the browser ignores once the user has touched the control.
 */
export function showInControl(element: Element, name: string, text: string | null): void {
  const control = element as HTMLInputElement;
  const tag = element.localName;
  if (name === 'value' && tag === 'select') {
    // Its options may be rows that are still to come.
    if (text !== null) afterRender(() => showValue(control, text));
  } else if (name === 'value' && (tag === 'textarea' || (tag === 'input' && element.isConnected))) {
    showValue(control, text ?? '');
  } else if ((name === 'checked' && tag === 'input') || (name === 'selected' && tag === 'option')) {
    const state = element as Element & Record<typeof name, boolean>;
    const isOn = text !== null;
    if (state[name] !== isOn && !isTwoWay(element.closest('select') ?? element)) state[name] = isOn;
  }
}
