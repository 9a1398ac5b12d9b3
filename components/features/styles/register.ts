import '../../elements/core.js';
import { showing } from '../../template/bindings/binding.js';
import { styleBinder } from '../../template/bindings/ownership.js';
import { register } from '../../template/registry.js';
import { setStyle, setStyles } from './styles.js';

styleBinder.fill(setStyles);
register({ bindings: { 'style-': showing(setStyle) } });
