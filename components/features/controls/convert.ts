import { equal } from '../../../src/tree/equal.js';
import { BOUND_VALUE } from '../../interop.js';
import type { Control } from './control.js';
import { numberFields } from './slots.js';
import { allReadable, Unreadable } from './unreadable.js';

/** The element that carries one choice: an option, a radio button or a checkbox. */
export type Choice = Element & { value: string; [BOUND_VALUE]?: unknown };

/** The type that `data-type` asks for. */
export function dataTypeOf(control: Control): string | null {
  return control.getAttribute('data-type')?.toLowerCase() ?? null;
}

/** Reads text as a number or a boolean; any other type leaves it as it is. */
export function convert(text: string, type: string | null, lang: string | undefined): unknown {
  if (type === 'number') return numberFields.get().read(text, lang);
  if (type !== 'boolean') return text;
  const word = text.trim();
  if (/^(true|yes|on|1)$/i.test(word)) return true;
  if (/^(false|no|off|0)$/i.test(word)) return false;
  return word ? new Unreadable(`“${word}” is neither true nor false. Write one of the two.`) : null;
}

/** Markup, hidden inputs and `<input type="number">` spell numbers alike in every language. */
export const MACHINE_LANG = 'en';

/** The type that `text` takes beside the stored value `sample`, if it is plainly of that type. */
function inferredType(text: string, sample: unknown): string | null {
  const type = typeof sample;
  if (type === 'number' && Number.isFinite(Number(text)) && !/[box]/i.test(text)) return type;
  return type === 'boolean' && /^(true|false|1|0|)$/.test(text) ? type : null;
}

/** The value that picking `choice` in `control` stores. `sample` is a stored value of its type. */
export function valueOfChoice(choice: Choice, control: Control, sample: unknown): unknown {
  const type = dataTypeOf(control);
  if (!type && BOUND_VALUE in choice) return choice[BOUND_VALUE] ?? null;
  const text = String(choice.value ?? 'on');
  return convert(text, type ?? inferredType(text, sample), MACHINE_LANG);
}

/** Whether `choice` stands for the stored `value`. */
export function isChosen(choice: Choice, control: Control, value: unknown): boolean {
  if (typeof value !== 'object' && String(value) === choice.value) return true;
  return value === null
    ? choice.value === '' || choice[BOUND_VALUE] === null
    : equal(valueOfChoice(choice, control, value), value);
}

/** The values of several choices, or the reason why one of them has none. */
export function valuesOfChoices(choices: Choice[], control: Control, sample: unknown): unknown {
  return allReadable(choices.map((choice) => valueOfChoice(choice, control, sample)));
}

/**
 * The stored value that gives choices their type, after `stored`. An empty list, `null` or a word
 * such as "all" among numbers says nothing of the type, so `sample` stays.
 */
export function nextSample(sample: unknown, stored: unknown): unknown {
  const first: unknown = Array.isArray(stored) ? stored[0] : stored;
  if (typeof first === 'string') return first && inferredType(first, sample) ? undefined : sample;
  return typeof first === 'number' || typeof first === 'boolean' ? first : sample;
}
