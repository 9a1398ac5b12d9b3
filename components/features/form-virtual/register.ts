import '../form-lists/register.js';
import { virtualFields } from '../form/virtual-slot.js';
import { FieldsInVirtualRows } from './virtual-fields.js';

virtualFields.fill((form) => new FieldsInVirtualRows(form));
