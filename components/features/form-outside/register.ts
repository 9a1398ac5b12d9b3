import '../form/register.js';
import { outsideControls } from '../form/connect.js';
import { observeAssociated } from './observe.js';

outsideControls.fill(observeAssociated);
