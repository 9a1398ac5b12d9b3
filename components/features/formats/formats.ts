import { isMissing } from '../../template/callee.js';
import { formatter, type Lang } from '../../template/language.js';

/** A number as `options` gives that many decimals. */
export function number(
  lang: Lang,
  value: number,
  options?: Intl.NumberFormatOptions | number,
): string {
  if (isMissing(value)) return '';
  if (typeof options === 'number') {
    options = { minimumFractionDigits: options, maximumFractionDigits: options };
  }
  return formatter(Intl.NumberFormat, lang, options).format(value);
}

export function currency(
  lang: Lang,
  value: number,
  code = 'USD',
  options?: Intl.NumberFormatOptions,
): string {
  return number(lang, value, { style: 'currency', currency: code, ...options });
}

/** A word as `options` is a `dateStyle`, such as `'long'`. */
export function date(
  lang: Lang,
  value: Date | string | number,
  options?: Intl.DateTimeFormatOptions | Intl.DateTimeFormatOptions['dateStyle'],
): string {
  if (isMissing(value)) return '';
  if (typeof options === 'string') options = { dateStyle: options };
  // A year, month or day with no time is read as UTC, and must stay the same west of Greenwich.
  if (/^\d{4}(-\d\d){0,2}$/.test(value as string) && typeof value === 'string') {
    options = { ...options, timeZone: 'UTC' };
  }
  return formatter(Intl.DateTimeFormat, lang, options).format(new Date(value));
}

/** `one` may also be an object of words by plural category, for languages that have more. */
export function plural(
  lang: Lang,
  count: number | undefined,
  one: string | Record<string, string>,
  other?: string,
): string | undefined {
  const words: Record<string, string | undefined> = typeof one === 'object' ? one : { one, other };
  return words[formatter(Intl.PluralRules, lang).select(count ?? 0)] ?? words.other;
}
