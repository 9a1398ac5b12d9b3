import '../../elements/core.js';
import { addHooks, register } from '../../template/registry.js';
import { checkAttributes } from './attributes.js';
import { checkAutofocus, checkFocus } from './focus.js';
import { checkKey } from './key.js';
import { checkMissing, checkPromise } from './reads.js';
import { checkStyle } from './styles.js';
import { checkUnknown } from './unknown-attributes.js';

register({ attributes: { checkKey, checkUnknown } });
addHooks('warnings', {
  checkAttributes,
  checkAutofocus,
  checkFocus,
  checkMissing,
  checkPromise,
  checkStyle,
});
