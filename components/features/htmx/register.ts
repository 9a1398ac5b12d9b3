import '../../elements/core.js';
import { settling } from '../../elements/outside/detect-morph.js';
import { otherSender } from '../form/other-sender.js';
import { isSettling, noteArrivals, SETTLES } from './settling.js';
import { htmxSubmits } from './submits.js';

settling.fill({ noteArrivals, attributes: SETTLES, isSettling });
otherSender.fill(htmxSubmits);
