import { compileTarget } from '../../expression/index.js';
import type { Directive } from '../../interop.js';
import { bindRule, textOf } from '../../template/bindings/binding.js';
import { assertSafe, assertShowsText } from '../../template/bindings/safety.js';
import type { Bind } from '../../template/content.js';
import { isControl } from '../../template/dom.js';
import { native } from '../../template/native.js';

/** The text that has taken the place of the one that a server rendered. */
const replaced = new WeakMap<Element, string>();

function setText(element: Element, value: unknown, _name: string, previous: unknown): void {
  const dom = native(element);
  const isMissing = value === undefined && previous === undefined;
  if (isMissing && replaced.get(element) !== dom.textContent) return;
  const text = textOf(value);
  // Only an element that is already in the page can be bound again, so rows skip the map.
  if (dom.isConnected) replaced.set(element, text);
  const only = dom.firstChild;
  if (only instanceof Text && !only.nextSibling) {
    if (only.data !== text) only.data = text;
  } else {
    dom.textContent = text;
  }
}

/** `data-bind` shows its value as the element's text. A control is left to `bindControl`. */
export function prepareDataBind({ element, source, label }: Directive, bindControl: Bind): Bind {
  assertShowsText(element);
  assertSafe(element, native(element).getAttribute('data-bind-prop') ?? 'value');
  const { evaluate } = compileTarget(source.trim());
  const bindText = bindRule({ label, name: '', evaluate, apply: setText, waitsForLoad: true });
  return (node, scope) => (isControl(node) ? bindControl : bindText)(node, scope);
}
