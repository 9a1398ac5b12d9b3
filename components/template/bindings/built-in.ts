import { StateError } from '../../../src/errors.js';
import { templateError } from '../errors.js';
import { native } from '../native.js';
import { bindings, type Prepare } from '../registry.js';
import { Slot } from '../slot.js';
import { showing, type Apply } from './binding.js';
import { prepareHandler } from './handler.js';

const prepareRef: Prepare =
  ({ source: name }) =>
  (element, scope) => {
    const { refs } = scope.host;
    refs[name] = element;
    scope.onDispose(() => refs[name] === element && delete refs[name]);
  };

/** For the attribute of a block, where it stands on another element. */
export const needsTemplate: Prepare = () => {
  throw templateError('This belongs on a <template> around the element. To hide, use data-show.');
};

/** Toggles `hidden`, which the library's style sheet makes win over the page's `display` rules. */
export function setShown(element: HTMLElement, value: unknown): void {
  const dom = native(element);
  dom.toggleAttribute('hidden', !value);
  if (value && dom.hasAttribute('style') && dom.style.display === 'none') dom.style.display = '';
}

export const animatedShow = new Slot<Apply>('animate', 'data-bind-animate');

const prepareShow: Prepare = (directive) => {
  const animates = native(directive.element).hasAttribute('data-bind-animate');
  return showing((animates && animatedShow.value) || setShown, false)(directive);
};

export const CORE_BINDINGS: Record<string, Prepare> = {
  show: prepareShow,
  ref: prepareRef,
  'on-': prepareHandler,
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
