// The entry point `statekeep/elements/include`.
import './object.js';
import '../features/include/register.js';
