import '../form/register.js';
import { sending } from '../form/slots.js';
import { prepareSend } from './send.js';

sending.fill(prepareSend);
