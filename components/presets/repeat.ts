// The entry point `statekeep/elements/repeat`.
import './object.js';
export * from '../features/repeat/register.js';
import '../features/sorting/register.js';
