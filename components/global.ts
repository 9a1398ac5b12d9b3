import { holdFirstPaint } from './first-paint.js';
import * as library from './standalone.js';

declare global {
  /** The store, the add-ons and the elements, once `statekeep.global.js` has run. */
  var Statekeep: typeof library;
}

globalThis.Statekeep = library;
holdFirstPaint();
