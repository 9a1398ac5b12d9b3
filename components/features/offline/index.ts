import './register.js';

export { registerWorker, removeWorker } from '../../../src/offline.js';
export type { OutboxItem, OutboxOptions } from '../../../src/offline.js';
export { configureOutbox, retry } from './feature.js';
