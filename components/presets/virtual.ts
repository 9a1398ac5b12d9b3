// The entry point `statekeep/elements/virtual`.
import './repeat.js';
import '../features/virtual/register.js';
