import { StateError } from '../../plugin.js';
import { checkAmount } from '../options.js';
import { LONGEST_DELAY } from './send.js';

/** When a request loads again. */
export interface Refresh {
  /** How many milliseconds after each answer, or 0 for never. */
  delay: number;
  online: boolean;
  visible: boolean;
}

/** Reads the option: a number, or words and a number with spaces between them. */
export function parseRefresh(option: number | string, path: string): Refresh {
  const words: string[] = typeof option === 'string' ? (option.match(/[^\s,]+/g) ?? []) : [];
  const [delay = 0, other] =
    typeof option === 'string'
      ? words.filter((word) => !/^(online|visible)$/.test(word)).map(Number)
      : [option];
  if (typeof option === 'string' && (isNaN(delay) || other !== undefined)) {
    const message = `The option "refresh" of "${path}" takes milliseconds, "online" and "visible", and not "${option}".`;
    throw new StateError('value', message, { path });
  }
  checkAmount(delay, 'refresh', path);
  return { delay, online: words.includes('online'), visible: words.includes('visible') };
}

/** Runs `task` after `delay` ms, or if the page is hidden then, as soon as it shows again. */
export function whenVisibleAfter(delay: number, signal: AbortSignal, task: () => void): void {
  if (signal.aborted) return;
  const page: Document | undefined = globalThis.document;
  const cancel = (): void => clearTimeout(timer);
  const attempt = (): void => {
    signal.removeEventListener('abort', cancel);
    if (page?.hidden) page.addEventListener('visibilitychange', attempt, { once: true, signal });
    else task();
  };
  const timer = setTimeout(attempt, Math.min(delay, LONGEST_DELAY));
  signal.addEventListener('abort', cancel);
}
