/** The nearest `lang`, also across shadow roots; `undefined` stands for the browser's language. */
export function langOf(element: Element): string | undefined {
  const owner = element.closest('[lang]');
  if (!owner) {
    const root = element.getRootNode();
    if (root instanceof ShadowRoot) return langOf(root.host);
  }
  const lang = (owner ?? document.documentElement).getAttribute('lang');
  try {
    // Servers often write locales as `de_DE`.
    return lang ? Intl.getCanonicalLocales(lang.replaceAll('_', '-'))[0] : undefined;
  } catch {
    return undefined;
  }
}
