// The entry point `statekeep/elements`: the core, and the list of the features that come with it.
export * from './object.js';
export * from '../features/repeat/register.js';
import '../features/controls/register.js';
export * from '../features/form/register.js';
import '../features/request/register.js';
import '../features/undo/register.js';
import '../features/backup/register.js';
import '../features/warnings/register.js';
