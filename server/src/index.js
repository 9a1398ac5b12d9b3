export { createSyncServer } from './server.js';
