import '../../elements/core.js';
import { computed } from '../../template/let.js';
import { register } from '../../template/registry.js';
import { openLets, parseLets, readUnder } from './let.js';
import { openInRows } from './row-lets.js';

computed.fill({ parse: parseLets, open: openLets, openInRows, readUnder });
// Computed values are read before the other attributes, as they make the scope of those.
register({ bindings: { 'let-': () => () => {} } });
