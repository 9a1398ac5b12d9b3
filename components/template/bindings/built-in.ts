import { StateError } from '../../../src/errors.js';
import { afterRender } from '../../reactivity/queue.js';
import { templateError } from '../errors.js';
import { native } from '../native.js';
import { bindings, type Prepare } from '../registry.js';
import { setAttribute, setAttributes, setShown } from './attributes.js';
import { showing } from './binding.js';
import { setClass } from './classes.js';
import { prepareHandler } from './handler.js';
import { setProperty } from './property.js';
import { assertSafe, assertShowsText } from './safety.js';
import { setStyle } from './styles.js';

function focusWhenTrue(element: HTMLElement, value: unknown, _: string, previous: unknown): void {
  if (value && !previous) afterRender(() => native(element).focus());
}

const prepareAttributeBinding: Prepare = (directive) => {
  assertSafe(directive.element, directive.name);
  return showing(setAttribute)(directive);
};

const prepareProperty: Prepare = (directive) => {
  const name = directive.name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  assertSafe(directive.element, name);
  if (/^(textContent|(inner|outer)Text)$/.test(name)) assertShowsText(directive.element);
  return showing(setProperty)({ ...directive, name });
};

const prepareRef: Prepare =
  ({ source: name }) =>
  (element, scope) => {
    const { refs } = scope.host;
    refs[name] = element;
    scope.onDispose(() => refs[name] === element && delete refs[name]);
  };

const needsTemplate: Prepare = () => {
  throw templateError('This belongs on a <template> around the element. To hide, use data-show.');
};

export const CORE_BINDINGS: Record<string, Prepare> = {
  show: showing(setShown, false),
  attrs: showing(setAttributes),
  focus: showing(focusWhenTrue),
  ref: prepareRef,
  if: needsTemplate,
  'attr-': prepareAttributeBinding,
  'prop-': prepareProperty,
  'class-': showing(setClass),
  'style-': showing(setStyle),
  'on-': prepareHandler,
  // Computed values are read before the other attributes, as they make the scope of those.
  'let-': () => () => {},
};

/**
 * Adds the binding `data-NAME`, before or after the markup that uses it. `apply` runs with the value
 * of its expression, and again when that changes. A name that ends in `-` is a family, like
 * `data-attr-*`, and `apply` also gets the rest of the attribute's name.
 */
export function defineBinding<Value = unknown, Target extends Element = HTMLElement>(
  name: string,
  apply: (element: Target, value: Value, rest: string) => unknown,
): void {
  if (!/^[a-z][^\sA-Z]*$/.test(name) || typeof apply !== 'function') {
    const wanted = 'a name in lower case, such as "tooltip", and a function';
    throw new StateError('value', `defineBinding("${name}") needs ${wanted}.`);
  }
  const prepare = showing((element, value, rest) => {
    apply(element as Element as Target, value as Value, rest);
  });
  bindings.set({ ...bindings.value, [name]: prepare });
}
