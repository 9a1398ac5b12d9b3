import { init, persistKey } from 'statekeep';
import 'statekeep/elements';
import 'statekeep/elements/virtual';
import '../shared/frame.js';
import { sampleParts } from './parts.js';

persistKey('stock');
init('stock', sampleParts(100_000));
