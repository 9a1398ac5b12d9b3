import { pageWide } from '../../src/interop.js';

const pending = pageWide('pending', new Set<Promise<unknown>>());

/** Makes `settled()` wait for `work`, whether that succeeds or fails. */
export function trackPending(work: Promise<unknown>): void {
  const release = (): unknown => pending.delete(ended);
  const ended = work.then(release, release);
  pending.add(ended);
}

/** Makes `settled()` wait until the function that it gives is called. */
export function beginPending(): () => void {
  let release!: () => void;
  trackPending(new Promise<void>((resolve) => (release = resolve)));
  return release;
}

/** Resolves when the loads that markup is waiting for have ended, and everything has rendered. */
export async function settled(): Promise<void> {
  do await Promise.all(pending);
  while (pending.size);
}
