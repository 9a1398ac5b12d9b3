import { sendKeys } from '@web/test-runner-commands';

/** Types at the end of a control's text, key by key. */
export async function type(control, text) {
  control.focus();
  await sendKeys({ press: 'End' });
  await sendKeys({ type: text });
}

export async function press(...keys) {
  for (const key of keys) await sendKeys({ press: key });
}

/** Replaces a control's value at once, as pasting or picking does. */
export function fill(control, value) {
  control.value = value;
  announce(control);
}

export function announce(control, events = ['input', 'change']) {
  for (const name of events) control.dispatchEvent(new Event(name, { bubbles: true }));
}

/** The two ways to tie controls to `data.value`. `@` in `controls` stands for the attribute. */
export const WAYS = {
  'data-bind': (controls) =>
    `<state-object key="data"><form>${controls.replaceAll('@', 'data-bind="data.value"')}</form></state-object>`,
  'a live form': (controls) =>
    `<state-form key="data" live><form>${controls.replaceAll('@', 'name="value"')}</form></state-form>`,
};
