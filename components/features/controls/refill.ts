import type { Control } from './control.js';

// On Back, and in Firefox on a reload, the browser silently refills controls with what they held
// when the page was left. That looks like typing, but is older than the store.

let navigation: PerformanceNavigationTiming | undefined;
let waiting: (() => void)[] | undefined;

function navigationEntry(): PerformanceNavigationTiming | undefined {
  return (navigation ??= performance.getEntriesByType('navigation')[0] as typeof navigation);
}

/** Whether a change made before any script looked at `control` can be the user's. */
export function mayBeTyped(control: Control): boolean {
  const type = navigationEntry()?.type;
  if (type !== 'reload' && type !== 'back_forward') return true;
  return (
    navigator.userActivation?.hasBeenActive && (type === 'reload' || control.matches(':focus'))
  );
}

/** Whether the browser is yet to refill the controls. Chromium does it just before `pageshow`. */
export function awaitsRefill(): boolean {
  return navigationEntry()?.type === 'back_forward' && !navigationEntry()!.loadEventEnd;
}

export function afterRefill(task: () => void): void {
  if (!waiting) {
    const tasks = (waiting = [] as (() => void)[]);
    addEventListener('pageshow', () => tasks.splice(0).forEach((run) => run()), true);
  }
  waiting.push(task);
}
