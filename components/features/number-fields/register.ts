import '../controls/register.js';
import { numberFields } from '../controls/slots.js';
import { readNumber, showNumber } from './number.js';

numberFields.fill({ read: readNumber, show: showNumber });
