import { native } from '../../template/native.js';
import { peekEntries } from '../controls/form-entries.js';
import { hasOwnButton, type Submit } from '../form/submit-button.js';

// A form is stored before the browser sends it, and the page goes on meanwhile. A script may disable
// the button or set the action back, and a person may type on. None of that belongs to the submit.

type Entry = [name: string, value: FormDataEntryValue];
type Attributes = [element: Element, name: string, value: string | null][];

/** The attributes of a form that a button can override, with `form` in front. */
export const OVERRIDES = ['action', 'method', 'enctype', 'target', 'novalidate'];

function attributesOf({ form, button }: Submit): Attributes {
  const of = (element: Element, names: string[]): Attributes =>
    names.map((name) => [element, name, native(element).getAttribute(name)]);
  return [
    ...of(form, [...OVERRIDES, 'accept-charset']),
    ...(button
      ? of(
          button,
          OVERRIDES.map((name) => `form${name}`),
        )
      : []),
  ];
}

function setAttributes(attributes: Attributes): void {
  for (const [element, name, value] of attributes) {
    if (value === null) native(element).removeAttribute(name);
    else if (native(element).getAttribute(name) !== value)
      native(element).setAttribute(name, value);
  }
}

function entriesOf(submit: Submit): Entry[] {
  return [...peekEntries(submit.form, hasOwnButton(submit) ? submit.button! : undefined)];
}

/** A file picker with no file gives a new, empty File each time, so files go by what they say. */
function valuesOf(entries: Entry[], wanted: string): string {
  const own = entries.filter(([name]) => name === wanted);
  return JSON.stringify(
    own.map(([, value]) => (typeof value === 'string' ? value : [value.name, value.size])),
  );
}

/** Makes `data` hold what was `submitted`, except where a listener has changed it since `before`. */
function restoreEntries(data: FormData, submitted: Entry[], before: Entry[]): void {
  const now = [...data];
  const names = new Set([...submitted, ...before].map(([name]) => name));
  const outdated = [...names].filter(
    (name) => valuesOf(before, name) !== valuesOf(submitted, name),
  );
  if (!outdated.length) return;
  const isChanged = ([name]: Entry): boolean => valuesOf(now, name) !== valuesOf(before, name);
  for (const [name] of now) data.delete(name);
  const entries = [...submitted.filter((entry) => !isChanged(entry)), ...now.filter(isChanged)];
  for (const [name, value] of entries) data.append(name, value);
}

/** Notes what the browser would send now. Gives the function that runs `send` with the form as it was. */
export function rememberSubmitted(submit: Submit): (send: () => void) => void {
  const { form } = submit;
  const attributes = attributesOf(submit);
  const submitted = entriesOf(submit);
  return (send) => {
    const later = attributesOf(submit);
    const before = entriesOf(submit);
    const onFormData = (event: Event): void => {
      if (event.target === form)
        restoreEntries((event as FormDataEvent).formData, submitted, before);
    };
    const root = native(native(form).isConnected ? native(form).getRootNode() : document);
    root.addEventListener('formdata', onFormData, true);
    setAttributes(attributes);
    // The submit has been validated. What the fields hold now is not sent, so it must not stop it.
    native(form).toggleAttribute('novalidate', true);
    try {
      send();
    } finally {
      root.removeEventListener('formdata', onFormData, true);
      // What a listener has set meanwhile stays.
      const now = attributesOf(submit);
      setAttributes(
        later.filter(([, name], i) => name === 'novalidate' || now[i]![2] === attributes[i]![2]),
      );
    }
  };
}
