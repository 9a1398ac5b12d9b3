import '../virtual-rows/register.js';
import { addHooks } from '../../template/registry.js';
import { virtualize } from './viewport.js';

addHooks('virtual', { virtualize });
