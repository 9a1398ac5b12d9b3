import '../blocks/register.js';
import { needsTemplate } from '../../template/bindings/built-in.js';
import { register } from '../../template/registry.js';
import { prepareRepeat } from './data-repeat.js';
import { StateRepeat } from './state-repeat.js';

export { StateRepeat };

declare global {
  interface HTMLElementTagNameMap {
    'state-repeat': StateRepeat;
  }
}

register({
  bindings: { repeat: needsTemplate },
  blocks: { 'data-repeat': prepareRepeat },
  tags: { 'state-repeat': StateRepeat },
});
