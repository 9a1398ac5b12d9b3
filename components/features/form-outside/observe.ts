import { native } from '../../template/native.js';

type Listener = (formId: string) => void;

/** One observer serves all the forms of a document or shadow root. */
const roots = new WeakMap<Node, { observer: MutationObserver; listeners: Set<Listener> }>();

/** The values of the `form` attributes on the elements that were added or changed. */
function formIdsIn(records: MutationRecord[]): Set<string> {
  const ids = new Set<string>();
  const note = (element: Element): unknown => ids.add(element.getAttribute('form')!);
  for (const { addedNodes, target, attributeName } of records) {
    for (const node of attributeName ? [target] : addedNodes) {
      if (!(node instanceof Element)) continue;
      const element = native(node);
      if (element.hasAttribute('form')) note(element);
      if (element.firstElementChild) element.querySelectorAll('[form]').forEach(note);
    }
  }
  return ids;
}

/** Tells `listener` whenever a control with a `form` attribute appears under `root`. */
export function observeAssociated(root: Node, listener: Listener, signal: AbortSignal): void {
  if (!roots.has(root)) {
    const listeners = new Set<Listener>();
    const observer = new MutationObserver((records) => {
      for (const id of formIdsIn(records)) for (const notify of listeners) notify(id);
    });
    observer.observe(root, { subtree: true, childList: true, attributeFilter: ['form', 'name'] });
    roots.set(root, { observer, listeners });
  }
  const { observer, listeners } = roots.get(root)!;
  listeners.add(listener);
  signal.addEventListener('abort', () => {
    listeners.delete(listener);
    if (listeners.size) return;
    observer.disconnect();
    roots.delete(root);
  });
}
