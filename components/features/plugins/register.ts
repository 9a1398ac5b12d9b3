import '../../elements/core.js';
import { definedFeatures } from '../../plugin/defined.js';
import { install } from './install.js';

if (!definedFeatures.install) {
  definedFeatures.install = install;
  for (const feature of definedFeatures.list) install(feature);
}
