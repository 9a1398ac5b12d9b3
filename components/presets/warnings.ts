// The entry point `statekeep/elements/warnings`.
import './object.js';
import '../features/warnings/register.js';
