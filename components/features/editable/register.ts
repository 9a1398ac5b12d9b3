import '../controls/register.js';
import { editableKind } from '../controls/slots.js';
import { editable } from './editable.js';

editableKind.fill(editable);
