import { boundedCache } from '../expression/cache.js';
import type { Reader } from '../interop.js';
import { Signal } from '../reactivity/signal.js';
import { native } from './native.js';

/** `undefined` stands for the browser's language. */
export type Lang = string | undefined;

/** Making a formatter costs as much as using it a hundred times. */
const cached = boundedCache(200);

/** A date's formatter keeps the time zone in which it was made, so `zone` tells those apart. */
export function formatter<T, Options>(
  kind: new (lang: Lang, options?: Options) => T,
  lang: Lang,
  options?: Options,
  zone?: string,
): T {
  return cached(
    JSON.stringify([kind.name, lang, options, zone]),
    () => new kind(lang, options),
  ) as T;
}

/** The latest changes of `lang` attributes, in the trees where a language has been asked for. */
export const languageChanges = /* @__PURE__ */ new Signal<MutationRecord[]>([]);

const observed = /* @__PURE__ */ new WeakSet<Node>();

function observeLanguages(root: Node): void {
  if (observed.has(root)) return;
  observed.add(root);
  const observer = new MutationObserver((records) => languageChanges.set(records));
  observer.observe(root, { subtree: true, attributeFilter: ['lang'] });
}

/** The nearest `lang`, also across shadow roots. `reader` is woken when that may have changed. */
export function langOf(element: Element, reader?: Reader): Lang {
  languageChanges.get(reader);
  const owner = native(element).closest('[lang]');
  const root = native(element).getRootNode();
  observeLanguages(root instanceof ShadowRoot ? root : document);
  if (!owner && root instanceof ShadowRoot) return langOf(root.host);
  const lang = native(owner ?? document.documentElement).getAttribute('lang');
  try {
    // Servers often write locales as `de_DE`.
    return lang ? Intl.getCanonicalLocales(lang.replaceAll('_', '-'))[0] : undefined;
  } catch {
    return undefined;
  }
}
