import '../controls/register.js';
import { register } from '../../template/registry.js';
import { StateForm } from './state-form.js';

export { StateForm };

register({ tags: { 'state-form': StateForm } });
