import '../../elements/core.js';
import { readJson } from '../../../src/json/read.js';
import { jsonReader } from '../../elements/settings.js';

jsonReader.fill(readJson);
