import '../repeat/register.js';
import { sorting } from '../repeat/order.js';
import { SortedOrder } from './sorted-order.js';

sorting.fill(SortedOrder);
