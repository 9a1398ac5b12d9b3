import { SCOPE } from '../../interop.js';
import { native, parentOf } from '../../template/native.js';
import type { Scoped } from '../../template/scope.js';
import type { Control } from './control.js';

const IDENTIFYING = ['id', 'name', 'data-bind', 'href'];

/** What tells an element from those around it, and also holds for one that takes its place. */
export function identityOf(element: Element): string {
  const dom = native(element as Control);
  const marks: unknown[] = [dom.localName, ...IDENTIFYING.map((name) => dom.getAttribute(name))];
  if (dom.matches('[type=radio],[type=checkbox]')) marks.push(dom.value);
  else if (dom.matches('button,summary')) marks.push(dom.textContent);
  for (let node: Scoped | null = element; node; node = parentOf(node)) {
    let scope: { key?: unknown; at?: number; parent?: object } | undefined = node[SCOPE];
    // The scope of a row may lie behind that of its computed values.
    while (scope && !('first' in scope) && 'block' in scope) scope = scope.parent;
    if (scope?.at !== undefined) marks.push(scope.key ?? scope.at);
  }
  return marks.join();
}

/** The element itself if it is still what it was, or else the only one that is. */
export function findAgain(element: Control, identity: string, host: Element): Control | undefined {
  if (native(element).isConnected && identityOf(element) === identity) return element;
  const root = host.getRootNode() as ParentNode;
  const lookalikes = (within: ParentNode): Control[] =>
    [...within.querySelectorAll<Control>(CSS.escape(native(element).localName))].filter(
      (other) => identityOf(other) === identity,
    );
  const found = [host, root].map(lookalikes).find((some) => some.length);
  return found?.length === 1 ? found[0] : undefined;
}
