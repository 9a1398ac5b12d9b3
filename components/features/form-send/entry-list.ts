import { toFormData, type Pair } from '../../../src/addons/request/body.js';
import { hasOwnButton, needsEntry, type Submit } from '../form/submit-button.js';
import { MULTIPART, PLAIN_TEXT } from './destination.js';

/** HTML's entry list for a submit. The page's `formdata` listeners run, and may change it. */
export function entryList(submit: Submit): Pair[] {
  const { form, button } = submit;
  if (hasOwnButton(submit)) return [...new FormData(form, button)];
  const entries: Pair[] = [...new FormData(form)];
  return needsEntry(submit) ? [...entries, [button!.name, button!.value]] : entries;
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

/** The body of a request in one of HTML's three encodings. */
export function encode(entries: Pair[], enctype: string): FormData | string {
  if (enctype === MULTIPART) return toFormData(entries);
  if (enctype !== PLAIN_TEXT) return toQuery(entries);
  return asText(entries)
    .map(([name, value]) => `${name}=${value}\r\n`)
    .join('');
}
