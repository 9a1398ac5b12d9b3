import '../../elements/core.js';
import { addHooks, register } from '../../template/registry.js';
import { prepareBindOpen, reopenIn } from './bind-open.js';

register({ bindings: { 'bind-open': prepareBindOpen } });
addHooks('open', { afterMorph: reopenIn });
