/** The events of a page's lifecycle. */
export type PageEvent =
  | 'pagehide'
  | 'pageshow'
  | 'freeze'
  | 'resume'
  | 'visibilitychange'
  | 'online'
  | 'offline'
  | 'storage';

/** Calls each listener for its event, until `signal` aborts. Node has no such events. */
export function listenToPage(
  listeners: Partial<Record<PageEvent, (event: Event) => unknown>>,
  signal?: AbortSignal,
): void {
  for (const [type, listener] of Object.entries(listeners)) {
    // `freeze` and `resume` do not bubble, so all events are heard on the way down.
    globalThis.addEventListener?.(type, listener, { capture: true, signal });
  }
}
