import type { Reader } from '../../interop.js';
import { polled } from '../../reactivity/polled.js';
import { isMissing } from '../../template/callee.js';
import { formatter, type Lang } from '../../template/language.js';
import { given } from './formats.js';

type DateValue = Date | string | number;

/** A year, a month or a day, with no time. */
const DAY = /^\d{4}(-\d\d){0,2}$/;
/** What a time input stores. */
const TIME = /^\d\d:\d\d(:\d\d(\.\d+)?)?$/;

/** Tells time zones apart by their offsets in winter and summer, which is cheaper than their names. */
const zone = polled(() => [0, 6].map((month) => new Date(2025, month).getTimezoneOffset()).join());

/** A word as `options` is a `dateStyle`, such as `'long'`. */
export function date(
  lang: Lang,
  reader: Reader | undefined,
  value: DateValue,
  options?: Intl.DateTimeFormatOptions | Intl.DateTimeFormatOptions['dateStyle'],
): string {
  if (isMissing(value)) return '';
  const isTime = typeof value === 'string' && TIME.test(value);
  const style = isTime ? 'timeStyle' : 'dateStyle';
  const all: Intl.DateTimeFormatOptions = given(
    typeof options === 'string' ? { [style]: options } : options,
  );
  if (isTime && !Object.keys(all).length) all.timeStyle = 'short';
  // A day alone or a time alone is read as UTC, and must stay the same in every zone.
  if (isTime || (typeof value === 'string' && DAY.test(value))) all.timeZone = 'UTC';
  const format = formatter(Intl.DateTimeFormat, lang, all, zone(reader));
  return format.format(new Date(isTime ? `1970-01-01T${value}Z` : value));
}

/** Each unit's length in seconds. */
const UNITS = Object.entries({
  year: 31_557_600,
  month: 2_629_800,
  week: 604_800,
  day: 86_400,
  hour: 3600,
  minute: 60,
  second: 1,
});

const everySecond = polled(() => Math.floor(Date.now() / 1000), 1000);
const everyTenSeconds = polled(() => Math.floor(Date.now() / 10_000));

/** How long ago `value` is, or how far ahead, in its largest whole unit. It stays current. */
export function ago(
  lang: Lang,
  reader: Reader | undefined,
  value: DateValue,
  options?: Intl.RelativeTimeFormatOptions,
): string {
  if (isMissing(value)) return '';
  const now = new Date();
  const isDay = typeof value === 'string' && DAY.test(value);
  // A day alone is counted from today, whatever the time is.
  const from = isDay ? Date.UTC(now.getFullYear(), now.getMonth(), now.getDate()) : +now;
  const seconds = Math.round((+new Date(value) - from) / 1000);
  (!isDay && Math.abs(seconds) < 70 ? everySecond : everyTenSeconds)(reader);
  const smallest = isDay ? UNITS[3]! : UNITS.at(-1)!;
  const [unit, length] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? smallest;
  const format = formatter(Intl.RelativeTimeFormat, lang, { numeric: 'auto', ...given(options) });
  return format.format(Math.trunc(seconds / length), unit as Intl.RelativeTimeFormatUnit);
}
