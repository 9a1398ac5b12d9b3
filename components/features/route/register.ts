import '../plugins/register.js';
import { syncUrl } from '../../../src/index.js';
import { defineFeature } from '../../plugin.js';
import { routes } from './routing.js';

defineFeature(routes(syncUrl));
