// The entry point `statekeep/elements/undo`.
import './object.js';
import '../features/undo/register.js';
