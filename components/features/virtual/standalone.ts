// The single files for a second script tag. They bring no elements, and work on those of the first.
import { register } from '../../template/registry.js';
import { virtualize } from './viewport.js';

register({ hooks: { virtualize } });
