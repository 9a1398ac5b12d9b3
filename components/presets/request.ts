// The entry point `statekeep/elements/request`.
import './object.js';
import '../features/request/register.js';
