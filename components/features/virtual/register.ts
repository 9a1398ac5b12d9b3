import '../repeat/register.js';
import { register } from '../../template/registry.js';
import { virtualize } from './viewport.js';

register({ hooks: { virtualize } });
