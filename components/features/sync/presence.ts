// The entry point `statekeep/sync/presence`, and its single files. It gives `sync` its option `presence`.
import { addToSync } from '../../../src/sync/add-ons.js';
import { startPresence } from '../../../src/sync/presence/presence.js';

addToSync({ presence: startPresence });
