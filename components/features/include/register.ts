import '../plugins/register.js';
import { defineFeature } from '../../plugin.js';
import { include, includeOwnTemplate, slot } from './include.js';

defineFeature({
  name: 'include',
  blocks: { template: include, 'template-slot': slot },
  prepare: includeOwnTemplate,
});
