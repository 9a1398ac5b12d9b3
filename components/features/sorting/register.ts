import '../filtering/register.js';
import { sorting } from '../filtering/order.js';
import { SortedOrder } from './sorted-order.js';

sorting.fill(SortedOrder);
