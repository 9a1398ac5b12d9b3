import '../../elements/core.js';
import { leaving } from '../../template/removal.js';
import { leave } from './leave.js';

leaving.fill(leave);
