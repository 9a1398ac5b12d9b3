import '../../elements/core.js';
import { pure } from '../../template/callee.js';
import { register } from '../../template/registry.js';
import { matches } from './search.js';

register({ functions: { matches: pure(matches) } });
