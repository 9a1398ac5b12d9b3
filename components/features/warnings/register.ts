import '../../elements/core.js';
import { addHooks, register } from '../../template/registry.js';
import { checkAttributes } from './attributes.js';
import { checkAutofocus } from './autofocus.js';
import { checkKey } from './key.js';
import { checkMissing } from './reads.js';
import { checkStyle } from './styles.js';

register({ attributes: { checkKey } });
addHooks('warnings', { checkAttributes, checkAutofocus, checkMissing, checkStyle });
