// The entry point `statekeep/sync/text`, and its single files. It gives `sync` its option `texts`.
import { addToSync } from '../../../src/sync/add-ons.js';
import { textAddOn } from '../../../src/sync/text/text.js';

addToSync({ text: textAddOn });
