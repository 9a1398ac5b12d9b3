import { listenToPage } from '../../../src/page-events.js';
import type { Control } from './control.js';

// On Back, and in Firefox on a reload, the browser silently refills controls with what they held
// when the page was left. That looks like typing, but is older than the store.

let navigation: PerformanceNavigationTiming | undefined;
const waiting: (() => void)[] = [];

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

/** Runs `task` after the refill, if one is still to come. Chromium does it just before `pageshow`. */
export function afterRefill(task: () => void): void {
  const entry = navigationEntry();
  if (entry?.type !== 'back_forward' || entry.loadEventEnd) return;
  if (waiting.push(task) > 1) return;
  listenToPage({ pageshow: () => waiting.splice(0).forEach((run) => run()) });
}
