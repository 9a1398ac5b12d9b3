import { isStateElement } from '../compile-context.js';
import { isCustom } from '../dom.js';
import { templateError } from '../errors.js';
import { featureOfBinding } from '../missing.js';
import { findBinding } from '../registry.js';

/** The elements whose text is code, or is written out unescaped by `outerHTML`. */
export const RAW_TEXT = /^(script|style|xmp|iframe|noembed|noframes|noscript|plaintext)$/;

const RUNS_CODE = /^(on|(srcdoc|innerhtml|outerhtml|data-bind)$|data-sk-)/i;
const URL_NAME = /^((xlink:)?href|src|(form)?action|poster|cite|background|ping|protocol)$/i;
/** An SVG animation can put these attributes into an `href`. */
const ANIMATION = /^(to|from|by|values)$/;

const SCRIPT_URL = /^(java|vb)script:/;
/** The types of `data:` URL that no browser runs as a page or a script. One with no type is plain text. */
const SAFE_DATA =
  /^data:((image|audio|video|font)\/(?!xml|svg)[\w.-]+|text\/(plain|css|csv|tab-separated-values|markdown|calendar|(x-)?vcard|vtt)|application\/((\w+\+)?json|pdf|g?zip|octet-stream|rtf|msword|vnd\.(ms-|openxmlformats-|oasis\.)[\w.-]+))?[;,]/;

/** Throws where a value under this attribute or property would be run, or read as markup. */
export function assertSafe(element: Element, name: string): void {
  if (element.localName === 'script') {
    throw templateError('Nothing of a <script> can be bound. Read the state in the script itself.');
  }
  const lower = name.toLowerCase();
  if (RUNS_CODE.test(name) || findBinding(lower) || featureOfBinding(lower)) {
    const remedy = 'Use data-on-* for events, and {{ }} for text.';
    throw templateError(`"${name}" cannot be bound, as its value could run as code. ${remedy}`);
  }
}

export function assertShowsText(element: Element): void {
  // A state element would read the text as its template.
  if (!RAW_TEXT.test(element.localName) && !isStateElement(element)) return;
  const remedy = 'Bind the text of another element, or use data-style-*.';
  throw templateError(`The text of a <${element.localName}> cannot be bound. ${remedy}`);
}

export function holdsUrl(element: Element, name: string): boolean {
  if (name === 'data') return element.localName === 'object';
  return URL_NAME.test(name) || (ANIMATION.test(name) && element instanceof SVGElement);
}

/** Whether `value` under this attribute or property is a URL that may run a script. */
export function isScriptUrl(element: Element, name: string, value: unknown): boolean {
  if (!holdsUrl(element, name)) return false;
  // Browsers skip white space and control characters in a scheme.
  const text = (name === 'protocol' ? `${String(value)}:` : String(value))
    .replace(/[\s\p{Cc}]/gu, '')
    .toLowerCase();
  // An image never runs its scripts, so it may be an SVG document.
  const isImage = /^(img|image|source|video)$/.test(element.localName) || isCustom(element);
  const isSafeData = (url: string): boolean =>
    SAFE_DATA.test(url) || (isImage && url.startsWith('data:image/'));
  return (name === 'values' ? text.split(';') : [text]).some(
    (url) => SCRIPT_URL.test(url) || (url.startsWith('data:') && !isSafeData(url)),
  );
}
