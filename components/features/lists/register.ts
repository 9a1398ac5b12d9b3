import '../../elements/core.js';
import { pure } from '../../template/callee.js';
import { register } from '../../template/registry.js';
import { groupBy, range, sum } from './lists.js';

register({ functions: { sum: pure(sum), groupBy: pure(groupBy), range: pure(range) } });
