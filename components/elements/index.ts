// The entry point `statekeep/elements`: the presets that come with it.
export * from '../presets/object.js';
export * from '../presets/repeat.js';
export * from '../presets/form.js';
import '../presets/request.js';
import '../presets/undo.js';
import '../presets/backup.js';
import '../presets/warnings.js';
import '../presets/include.js';
