import { isPlainObject } from '../../../src/tree/nodes.js';
import { withOwnership, type Binder } from '../../template/bindings/ownership.js';
import { native } from '../../template/native.js';
import { hooks } from '../../template/registry.js';

/** A `;` in a string or in parentheses, as in a `data:` URL, ends no declaration. */
const DECLARATION = /([^\s:;/]+)\s*:((?:[^;"'(]|"[^"]*"|'[^']*'|\([^)]*\))*)|\/\*[^]*?\*\//g;
const IMPORTANT = /!\s*important\s*$/i;

/** The properties and values in the text of a `style`, or in an object. Invalid ones are left out. */
function declarationsOf(element: Element, value: unknown): Map<string, string> {
  const entries: [string | undefined, unknown][] = isPlainObject(value)
    ? Object.entries(value).map(([key, text]) => [
        key.startsWith('--') ? key : key.replace(/[A-Z]/g, '-$&'),
        text,
      ])
    : [...String(value).matchAll(DECLARATION)].map(([, key, text]) => [key, text]);
  const declarations = new Map<string, string>();
  for (const [key, given] of entries) {
    const text = given === false ? '' : String(given ?? '').trim();
    if (!key || !text) continue;
    const name = key.startsWith('--') ? key : key.toLowerCase();
    if (CSS.supports(name, text.replace(IMPORTANT, ''))) declarations.set(name, text);
    else hooks.value.checkStyle?.(element, name, text);
  }
  return declarations;
}

/**
 * Shows the declarations of `value`, and leaves those of the markup and of other scripts alone.
 * Unless it is `forced`, a declaration that has not changed stays as another script has left it.
 * All goes through the CSSOM, which a strict policy allows.
 */
export function setStyles(
  element: HTMLElement,
  value: unknown,
  binder: Binder,
  forced: boolean,
): void {
  const dom = native(element);
  const { style } = dom;
  const read = (name: string): string =>
    style.getPropertyValue(name) + (style.getPropertyPriority(name) && '!important');
  const write = (name: string, text: string): void =>
    style.setProperty(name, text.replace(IMPORTANT, ''), IMPORTANT.test(text) ? 'important' : '');
  const declarations = declarationsOf(element, value);
  // `data-style-*` wins over the whole attribute.
  const single = dom
    .getAttributeNames()
    .flatMap((name) => /^data-style-(.+)/.exec(name)?.[1] ?? []);
  // A shorthand overwrites other properties, so all are read before any is written.
  const present = new Map([...declarations.keys(), ...single].map((name) => [name, read(name)]));

  withOwnership(element, (ownership) => {
    const owned = (ownership.style ??= {})[binder] ?? {};
    const own: typeof owned = (ownership.style[binder] = {});
    const gone = Object.keys(owned).filter((name) => !declarations.has(name));
    for (const name of gone) write(name, owned[name]![1]);
    for (const [name, text] of declarations) {
      const now = present.get(name)!;
      const [bound, replaced = gone.length ? read(name) : now] = owned[name] ?? [];
      const isKept = text === bound && !forced;
      if (!isKept || now) write(name, isKept ? now : text);
      // A value that only repeats the bound one was rendered by a server, or copied from us.
      own[name] = [text, replaced === read(name) && !bound ? '' : replaced];
    }
  });
  for (const name of single) if (present.get(name)) write(name, present.get(name)!);
  if (dom.getAttribute('style') === '') dom.removeAttribute('style');
}

/** `data-style-NAME`. */
export function setStyle(element: HTMLElement, value: unknown, name: string): void {
  const text = value === false ? '' : String(value ?? '');
  hooks.value.checkStyle?.(element, name, text);
  native(element).style.setProperty(name, text);
}
