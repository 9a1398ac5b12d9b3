import { isMissing } from '../../template/callee.js';
import { formatter, type Lang } from '../../template/language.js';

/** The options that have a value. One that is still to be loaded or chosen counts as not given. */
export function given<Options>(options: Options | null | undefined): Options {
  const entries = Object.entries(options ?? {}).filter(([, value]) => !isMissing(value));
  return Object.fromEntries(entries) as Options;
}

/** A number as `options` gives that many decimals. */
export function number(
  lang: Lang,
  value: number,
  options?: Intl.NumberFormatOptions | number,
): string {
  if (isMissing(value)) return '';
  // What rounds to zero has no minus.
  const all: Intl.NumberFormatOptions = {
    signDisplay: 'negative',
    ...given(
      typeof options === 'number'
        ? { minimumFractionDigits: options, maximumFractionDigits: options }
        : options,
    ),
  };
  if (all.style === 'currency' && !all.currency) return number(lang, value, 2);
  if (all.style === 'unit' && !all.unit) delete all.style;
  return formatter(Intl.NumberFormat, lang, all).format(value);
}

export function currency(
  lang: Lang,
  value: number,
  code = 'USD',
  options?: Intl.NumberFormatOptions,
): string {
  return number(lang, value, { style: 'currency', currency: code, ...options });
}

/** `one` may also be an object of words by plural category, for languages that have more. */
export function plural(
  lang: Lang,
  count: number | undefined,
  one: string | Record<string, string>,
  other?: string,
): string | undefined {
  const words: Record<string, string | undefined> =
    typeof one === 'object' ? { ...one } : { one, other };
  return words[formatter(Intl.PluralRules, lang).select(count ?? 0)] ?? words.other;
}
