import '../../elements/object.js';
import { register } from '../../template/registry.js';
import { checkAttributes } from './attributes.js';
import { checkKey } from './key.js';
import { checkMissing } from './reads.js';

register({ attributes: { checkKey }, hooks: { checkAttributes, checkMissing } });
