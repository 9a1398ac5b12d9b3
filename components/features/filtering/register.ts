import '../repeat/register.js';
import { filtering } from '../repeat/filtering-slot.js';
import { ListCriteria } from './criteria.js';
import { HeldRow } from './held-row.js';

filtering.fill({
  criteriaFor: (view, options, observer) => new ListCriteria(view, options, observer),
  holderFor: (owner, onEnd) => new HeldRow(owner, onEnd),
});
