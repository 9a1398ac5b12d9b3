import '../number-fields/register.js';
import { customKinds } from '../controls/slots.js';
import { custom } from './custom.js';
import { opaque } from './opaque.js';

customKinds.fill({ custom, opaque });
