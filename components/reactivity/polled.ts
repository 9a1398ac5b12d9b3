import type { Reader } from '../interop.js';
import { Signal } from './signal.js';

/**
 * For what changes with no event, such as the day or the time zone. The function that this gives
 * calls `look`, and wakes its reader when the answer has changed. It looks every `milliseconds`, as
 * one long timer would be late after the device has slept.
 */
export function polled<T>(look: () => T, milliseconds = 10_000): (reader: Reader | undefined) => T {
  const signal = new Signal<T | undefined>(undefined);
  let timer: ReturnType<typeof setInterval> | undefined;
  const check = (): void => {
    signal.set(look());
    if (signal.readers) return;
    clearInterval(timer);
    timer = undefined;
  };
  return (reader) => {
    const value = look();
    if (!signal.readers) signal.set(value);
    if (reader) timer ??= setInterval(check, milliseconds);
    signal.get(reader);
    return value;
  };
}
