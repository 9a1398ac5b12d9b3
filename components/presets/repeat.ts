// The entry point `statekeep/elements/repeat`.
import './object.js';
export * from '../features/repeat/register.js';
import '../features/filtering/register.js';
import '../features/sorting/register.js';
import '../features/virtual-rows/register.js';
