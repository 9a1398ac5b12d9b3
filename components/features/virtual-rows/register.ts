import '../repeat/register.js';
import { virtualWindows } from '../repeat/virtual-slot.js';
import { VirtualRange } from './virtual-range.js';

virtualWindows.fill((parts) => new VirtualRange(parts));
