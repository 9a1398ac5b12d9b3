// The single files for a second script tag. They bring no elements, and work on those of the first.
import { addHooks } from '../../template/registry.js';
import { virtualize } from './viewport.js';

addHooks('virtual', { virtualize });
