import '../../elements/core.js';
import { blockReader } from '../../template/read-blocks.js';
import { MorphedBlocks, takeOutBlocks } from './morphed-blocks.js';
import { readMarked, readTemplate } from './read.js';

blockReader.fill({
  readTemplate,
  readMarked,
  takeOut: takeOutBlocks,
  afterMorph: (host, blocks, written) => new MorphedBlocks(host, blocks, written),
});
