import type { Directive } from '../../../src/interop.js';
import { compileTarget } from '../../expression/index.js';
import type { Bind } from '../content.js';
import { isControl } from '../dom.js';
import { bindRule, textOf } from './binding.js';
import { assertSafe, assertShowsText } from './safety.js';

/** The elements whose text is no longer the one that a server rendered. */
const replaced = new WeakSet<Element>();

function setText(element: Element, value: unknown, _name: string, previous: unknown): void {
  if (value === undefined && previous === undefined && !replaced.has(element)) return;
  // Only an element that is already in the page can be bound again, so rows skip the set.
  if (element.isConnected) replaced.add(element);
  const text = textOf(value);
  const only = element.firstChild;
  if (only instanceof Text && !only.nextSibling) {
    if (only.data !== text) only.data = text;
  } else {
    element.textContent = text;
  }
}

/** `data-bind` shows its value as the element's text. A control is left to `bindControl`. */
export function prepareDataBind({ element, source, label }: Directive, bindControl: Bind): Bind {
  assertShowsText(element);
  assertSafe(element, element.getAttribute('data-bind-prop') ?? 'value');
  const { evaluate } = compileTarget(source.trim());
  const bindText = bindRule({ label, name: '', evaluate, apply: setText, waitsForLoad: true });
  return (node, scope) => (isControl(node) ? bindControl : bindText)(node, scope);
}
