import { boundedCache } from '../expression/cache.js';
import { native } from './native.js';

/** `undefined` stands for the browser's language. */
export type Lang = string | undefined;

/** Making a formatter costs as much as using it a hundred times. */
const cached = boundedCache(200);

export function formatter<T, Options>(
  kind: new (lang: Lang, options?: Options) => T,
  lang: Lang,
  options?: Options,
): T {
  return cached(JSON.stringify([kind.name, lang, options]), () => new kind(lang, options)) as T;
}

/** The nearest `lang`, also across shadow roots; `undefined` stands for the browser's language. */
export function langOf(element: Element): string | undefined {
  const owner = native(element).closest('[lang]');
  if (!owner) {
    const root = native(element).getRootNode();
    if (root instanceof ShadowRoot) return langOf(root.host);
  }
  const lang = native(owner ?? document.documentElement).getAttribute('lang');
  try {
    // Servers often write locales as `de_DE`.
    return lang ? Intl.getCanonicalLocales(lang.replaceAll('_', '-'))[0] : undefined;
  } catch {
    return undefined;
  }
}
