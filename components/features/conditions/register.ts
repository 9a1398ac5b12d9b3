import '../blocks/register.js';
import { needsTemplate } from '../../template/bindings/built-in.js';
import { conditions } from '../../template/read-blocks.js';
import { register } from '../../template/registry.js';
import { prepareConditional } from './conditional.js';

conditions.fill(prepareConditional);
register({ bindings: { if: needsTemplate } });
