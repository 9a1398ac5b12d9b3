import '../form/register.js';
import { liveFields } from '../form/live-slot.js';
import { restoreField, storeField, storeFields } from './live-fields.js';

liveFields.fill({ store: storeField, storeAll: storeFields, restore: restoreField });
