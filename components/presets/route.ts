// The entry point `statekeep/elements/route`.
import './object.js';
import '../features/route/register.js';
