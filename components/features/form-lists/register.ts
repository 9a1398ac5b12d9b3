import '../form/register.js';
import { numberedNames } from '../form/field-index.js';
import { resolveNumbers, rowNumberer } from './numbers.js';

numberedNames.fill({ rowNumberer, resolveNumbers });
