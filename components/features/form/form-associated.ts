type Listener = (formId: string) => void;

interface Watch {
  observer: MutationObserver;
  listeners: Set<Listener>;
}

/** One observer serves all the forms of a document or shadow root. */
const watches = new WeakMap<Node, Watch>();

function startWatch(root: Node & ParentNode): Watch {
  const listeners = new Set<Listener>();
  const observer = new MutationObserver((records) => {
    const ids = new Set<string>();
    const note = (element: Element): unknown => ids.add(element.getAttribute('form')!);
    for (const { addedNodes, target, attributeName } of records) {
      for (const node of attributeName ? [target] : addedNodes) {
        if (!(node instanceof Element)) continue;
        if (node.hasAttribute('form')) note(node);
        if (node.firstElementChild) node.querySelectorAll('[form]').forEach(note);
      }
    }
    for (const id of ids) for (const listener of listeners) listener(id);
  });
  observer.observe(root, { subtree: true, childList: true, attributeFilter: ['form', 'name'] });
  return { observer, listeners };
}

/** Tells `listener` whenever a control with a `form` attribute appears under `root`. */
export function watchTied(root: Node, listener: Listener): () => void {
  const watch = watches.get(root) ?? startWatch(root as Node & ParentNode);
  watches.set(root, watch);
  watch.listeners.add(listener);
  return () => {
    watch.listeners.delete(listener);
    if (watch.listeners.size) return;
    watch.observer.disconnect();
    watches.delete(root);
  };
}
