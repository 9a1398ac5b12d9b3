import '../../elements/core.js';
import { showing, type Apply } from '../../template/bindings/binding.js';
import { interpolate } from '../../template/bindings/interpolation.js';
import { classBinder, splitClasses } from '../../template/bindings/ownership.js';
import { assertSafe, holdsUrl } from '../../template/bindings/safety.js';
import type { Bind } from '../../template/content.js';
import { attributeHoles } from '../../template/read-attributes.js';
import { register, type Prepare } from '../../template/registry.js';
import { fitOf } from './fit.js';
import { setAttribute, setAttributes } from './set-attribute.js';

function prepareHoles(pieces: string[], element: Element, name: string): Bind<HTMLElement> {
  assertSafe(element, name);
  // A class that touches a hole, as in `tone-{{ tone }}`, is not a fixed one.
  const fixed = splitClasses(pieces.map((piece, i) => (i % 2 ? '{}' : piece)).join(''));
  const apply: Apply = (node, value, _, previous) => {
    if (name === 'class') classBinder.get()(node, value, 'holes', value === previous ? [] : fixed);
    else setAttribute(node, value, name, previous, 'holes');
  };
  // A URL waits for all its holes, or the browser would request an incomplete address.
  return interpolate(pieces, element, name, apply, {
    waitsForAll: holdsUrl(element, name),
    fit: fitOf(element, name),
  });
}

const prepareAttributeBinding: Prepare = (directive) => {
  assertSafe(directive.element, directive.name);
  return showing(setAttribute)(directive);
};

attributeHoles.fill(prepareHoles);
register({ bindings: { attrs: showing(setAttributes), 'attr-': prepareAttributeBinding } });
