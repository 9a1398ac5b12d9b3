// The entry point `statekeep/elements/backup`.
import './object.js';
import '../features/backup/register.js';
