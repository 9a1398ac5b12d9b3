/** Looks members up on the prototype, past the fields that a form exposes under their names. */
const PAST_FIELDS: ProxyHandler<HTMLFormElement> = {
  get(form, name) {
    const member: unknown = Reflect.get(HTMLFormElement.prototype, name, form);
    return typeof member === 'function' ? member.bind(form) : member;
  },
  set: (form, name, value) => Reflect.set(HTMLFormElement.prototype, name, value, form),
  has: (_, name) => name in HTMLFormElement.prototype,
};

/**
 * Gives access to the DOM's own members of a node that may be a form. A field named `remove`,
 * `style` or `id` hides the form's member of that name, so write `native(node).remove()`.
 * For a form the result is a proxy: use its members, but never store, compare or pass it.
 */
export function native<T extends EventTarget>(node: T): T {
  return node instanceof HTMLFormElement
    ? (new Proxy(node, PAST_FIELDS) as EventTarget as T)
    : node;
}

export function parentOf(node: Node): ParentNode | null {
  return native(node).parentNode;
}

/** The parent of `node`, or the host of a shadow root. */
export function nodeAround(node: Node): Node | null {
  return node instanceof ShadowRoot ? node.host : parentOf(node);
}

export function removeNode(node: Node): void {
  native(node as ChildNode).remove();
}
