import '../form/register.js';
import { handOvers } from '../form/delivery-slots.js';
import { isHandedOver, pauseSubmit } from './hand-over.js';
import { storeAndHandOver } from './store-first.js';

handOvers.fill({ pause: pauseSubmit, isHandedOver, storeFirst: storeAndHandOver });
