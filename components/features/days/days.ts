import { StateError } from '../../../src/errors.js';
import { polled } from '../../reactivity/polled.js';
import { isMissing } from '../../template/callee.js';

function localDay(): string {
  const now = new Date();
  now.setTime(now.getTime() - now.getTimezoneOffset() * 60_000);
  return now.toISOString().slice(0, 10);
}

/** The local day, as in `2026-03-07`. A binding that has read it runs again on the next day. */
export const today = polled(localDay);

/** Counts in UTC, where every day has 24 hours. */
export function addDays(from: unknown, count: unknown): string | undefined {
  if (isMissing(from) || isMissing(count)) return undefined;
  const later = new Date(Date.parse(`${String(from)}T00:00Z`) + Number(count) * 86_400_000);
  if (!Number.isNaN(later.getTime())) return later.toISOString().slice(0, 10);
  throw new StateError(
    'expression',
    'addDays() needs a day and a number, as in addDays(today(), -7).',
  );
}
