import type { Reader } from '../../../src/interop.js';
import { Signal } from '../../reactivity/signal.js';

/** One timer set for midnight would be late after the device has slept or changed its time zone. */
const CHECK_EVERY = 10_000;

function localDay(): string {
  const now = new Date();
  now.setTime(now.getTime() - now.getTimezoneOffset() * 60_000);
  return now.toISOString().slice(0, 10);
}

const day = new Signal('');
let timer: ReturnType<typeof setInterval> | undefined;

function check(): void {
  day.set(localDay());
  if (day.readers) return;
  clearInterval(timer);
  timer = undefined;
}

/** The local day, as in `2026-03-07`. A binding that has read it runs again on the next day. */
export function today(reader: Reader | undefined): string {
  day.set(localDay());
  if (reader) timer ??= setInterval(check, CHECK_EVERY);
  return day.get(reader);
}
