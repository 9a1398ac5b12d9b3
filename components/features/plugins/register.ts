import '../blocks/register.js';
import { definedFeatures } from '../../plugin/defined.js';
import { lateBlocks } from '../../template/read-attributes.js';
import { install } from './install.js';
import { bindLateBlock } from './late.js';

lateBlocks.fill(bindLateBlock);

if (!definedFeatures.install) {
  definedFeatures.install = install;
  for (const feature of definedFeatures.list) install(feature);
}
