import '../plugins/register.js';
import { defineFeature, hooksOf, resolveStore } from '../../plugin.js';
import { createOutboxes, startOffline } from './feature.js';

const host = { defineFeature, hooksOf, resolveStore };
if (createOutboxes(host)) startOffline(host);
