import { peekEntries } from '../controls/kinds/opaque.js';
import { MULTIPART, PLAIN_TEXT, type Submit } from './destination.js';

/** A name and its value, as a form sends them. */
export type Pair = [name: string, value: string | Blob];

/** Whether the browser takes the button for one of the form's. A component's may be gone, or no button. */
export function hasOwnButton({ form, button }: Submit): boolean {
  const isNative = button?.matches('button, input') && /^(submit|image)$/.test(button.type);
  return !!isNative && button!.form === form;
}

/** HTML's entry list for a submit. The page's `formdata` listeners run, and may change it. */
export function entryList(submit: Submit): Pair[] {
  const { form, button } = submit;
  if (hasOwnButton(submit)) return [...new FormData(form, button)];
  const entries: Pair[] = [...new FormData(form)];
  return needsEntry(submit) ? [...entries, [button!.name, button!.value]] : entries;
}

/** Whether a button that is not the form's own has a name to send. A form-associated one sends it itself. */
export function needsEntry({ button }: Submit): boolean {
  return !!button?.name && !('formAssociated' in button.constructor);
}

/**
 * What the pressed button sends: its name and value, or for an image, the point that was clicked.
 * Call it during the submit event, as the button may be gone afterwards.
 */
export function buttonEntries(form: HTMLFormElement, button: Submit['button']): [string, string][] {
  if (!button) return [];
  const { name, value } = button;
  if (!button.matches('input[type=image i]')) return name ? [[name, value]] : [];
  const entries = peekEntries(form, button.form === form ? button : undefined);
  const axes = name ? [`${name}.x`, `${name}.y`] : ['x', 'y'];
  return axes.map((axis) => [axis, String(entries.getAll(axis).at(-1) ?? 0)]);
}

/** The entries for an encoding that holds only text: a file gives its name, and lines end in CRLF. */
function asText(entries: Pair[]): [string, string][] {
  const withCrlf = (text: string): string => text.replace(/\r\n?|\n/g, '\r\n');
  return entries.map(([name, value]) => [
    withCrlf(name),
    withCrlf(typeof value === 'string' ? value : (value as File).name),
  ]);
}

export function toQuery(entries: Pair[]): string {
  return String(new URLSearchParams(asText(entries)));
}

export function toFormData(entries: Pair[]): FormData {
  const data = new FormData();
  for (const [name, value] of entries) data.append(name, value);
  return data;
}

/** The body of a request in one of HTML's three encodings. */
export function encode(entries: Pair[], enctype: string): FormData | string {
  if (enctype === MULTIPART) return toFormData(entries);
  if (enctype !== PLAIN_TEXT) return toQuery(entries);
  return asText(entries)
    .map(([name, value]) => `${name}=${value}\r\n`)
    .join('');
}
