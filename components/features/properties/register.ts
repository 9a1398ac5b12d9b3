import '../../elements/core.js';
import { showing } from '../../template/bindings/binding.js';
import { assertSafe, assertShowsText } from '../../template/bindings/safety.js';
import { register, type Prepare } from '../../template/registry.js';
import { setProperty } from './set-property.js';

const prepareProperty: Prepare = (directive) => {
  const name = directive.name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  assertSafe(directive.element, name);
  if (/^(textContent|(inner|outer)Text)$/.test(name)) assertShowsText(directive.element);
  return showing(setProperty)({ ...directive, name });
};

register({ bindings: { 'prop-': prepareProperty } });
