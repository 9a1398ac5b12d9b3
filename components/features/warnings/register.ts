import '../../elements/object.js';
import { register } from '../../template/registry.js';
import { checkAttributes } from './attributes.js';
import { checkMissing } from './reads.js';

register({ hooks: { checkAttributes, checkMissing } });
