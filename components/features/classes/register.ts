import '../../elements/core.js';
import { showing } from '../../template/bindings/binding.js';
import { classBinder } from '../../template/bindings/ownership.js';
import { register } from '../../template/registry.js';
import { setClass, setClasses } from './classes.js';

classBinder.fill(setClasses);
register({ bindings: { 'class-': showing(setClass) } });
