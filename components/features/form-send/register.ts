import '../form/register.js';
import { sending } from '../form/delivery-slots.js';
import { prepareSend } from './send.js';

sending.fill(prepareSend);
