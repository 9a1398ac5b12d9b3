export { hasAnyCopy } from '../options/instant/slots.js';
