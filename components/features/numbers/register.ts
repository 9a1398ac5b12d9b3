import '../../elements/core.js';
import { pure } from '../../template/callee.js';
import { register } from '../../template/registry.js';
import { abs, ceil, floor, max, min, round } from './numbers.js';

register({
  functions: {
    round: pure(round),
    floor: pure(floor),
    ceil: pure(ceil),
    abs: pure(abs),
    min: pure(min),
    max: pure(max),
  },
});
