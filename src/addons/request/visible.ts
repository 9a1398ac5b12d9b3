/** Timers take a longer delay as none at all. */
const LONGEST_DELAY = 2 ** 31 - 1;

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
