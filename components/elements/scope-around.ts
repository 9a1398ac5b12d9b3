import { HOST, SCOPE, type Reader } from '../interop.js';
import type { Signal } from '../reactivity/signal.js';
import { isMissingTag } from '../template/missing.js';
import { native, nodeAround } from '../template/native.js';
import type { Scope, Scoped } from '../template/scope.js';

/** A state element gives the scope of its content, once that is bound. */
type Hosting = Node & { [HOST]?: Signal<Scope | undefined> };

/**
 * The scope that `element` stands in, across shadow roots. It is `undefined` outside any state
 * element, and `null` inside one that has not started. `reader` is woken when that one (re)starts.
 */
export function scopeAround(element: Element, reader: Reader): Scope | undefined | null {
  let scope: Scope | undefined;
  for (let node: Node | null = element; node; node = nodeAround(node)) {
    const inner = node !== element && (node as Hosting)[HOST];
    if (inner) {
      const content = inner.get(reader);
      return content && (scope ?? content).alive ? (scope ?? content) : null;
    }
    const tag = native(node as Element).localName;
    if (isMissingTag(tag)) {
      void customElements.whenDefined(tag).then(() => reader.wake());
      return null;
    }
    scope ??= (node as Scoped)[SCOPE];
  }
  return undefined;
}
