import '../../elements/core.js';
import { animatedShow } from '../../template/bindings/built-in.js';
import { register } from '../../template/registry.js';
import { leaving } from '../../template/removal.js';
import { leave, showAnimated } from './leave.js';

leaving.fill(leave);
animatedShow.fill(showAnimated);
// `data-show` looks for this attribute, which has no work of its own.
register({ bindings: { 'bind-animate': () => () => {} } });
