import { native, parentOf } from '../../template/native.js';
import { hasKeys, type Trigger } from './trigger.js';

/** Whether the user can see `element`, or for one with `display: contents`, what is in it. */
function isShown(element: Element): boolean {
  const dom = native(element);
  if (dom.closest('[hidden]')) return false;
  if (dom.checkVisibility?.({ visibilityProperty: true }) ?? dom.getClientRects().length)
    return true;
  const parent = parentOf(element);
  const around = parent instanceof ShadowRoot ? parent.host : parent;
  const hasNoBox = getComputedStyle(element).display === 'contents';
  return hasNoBox && around instanceof Element && isShown(around);
}

/** Adds the listener of a handler, and gives the function that removes it. */
export function listen(
  rule: Trigger,
  element: Element,
  begin: (event: Event) => { run(): void },
): () => void {
  const { type, capture } = rule;
  const isGlobal = listensGlobally(rule);
  const target: EventTarget = rule.document ? document : isGlobal ? window : native(element);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastRun = -Infinity;
  let outside: Event | undefined;

  const listener = (event: Event): void => {
    if (!hasKeys(rule, event) || (rule.self && event.target !== element)) return;
    // Another script may have removed the element, and may yet put it back.
    if (isGlobal && !native(element).isConnected) return;
    if (rule.outside && event !== outside) return;
    if (rule.prevent) event.preventDefault();
    if (rule.stop) event.stopPropagation();
    if (rule.once) target.removeEventListener(type, listener, capture);
    if (rule.throttle && event.timeStamp - lastRun < rule.wait) return;
    lastRun = event.timeStamp;
    const run = begin(event);
    if (!rule.debounce) return run.run();
    clearTimeout(timer);
    timer = setTimeout(() => run.run(), rule.wait);
  };
  // This captures, to run before any handler. Otherwise the click that shows a menu would close it.
  const noteOutside = (event: Event): void => {
    outside = !event.composedPath().includes(element) && isShown(element) ? event : undefined;
  };

  if (rule.outside) addEventListener(type, noteOutside, true);
  // Browsers make wheel and touch listeners on the window passive unless they are told otherwise.
  target.addEventListener(type, listener, {
    capture,
    passive: rule.prevent ? false : rule.passive,
  });
  return () => {
    clearTimeout(timer);
    target.removeEventListener(type, listener, capture);
    if (rule.outside) removeEventListener(type, noteOutside, true);
  };
}

export function listensGlobally(trigger: Trigger): boolean | undefined {
  return trigger.window || trigger.document || trigger.outside;
}
