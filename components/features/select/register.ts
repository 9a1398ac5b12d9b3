import '../number-fields/register.js';
import { selectKind } from '../controls/slots.js';
import { select } from './select.js';

selectKind.fill(select);
