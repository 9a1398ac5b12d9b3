// What the offline feature and its worker build on. All of it stands on `./plugin.js` alone.
export { DEVICE_KEY, type DeviceNotes } from './addons/device-keys.js';
export { secretError, type OutboxItem } from './addons/outbox/item.js';
export { Outboxes, SYNC_TAG, type Library } from './addons/outbox/outboxes.js';
export type { OutboxOptions } from './addons/outbox/settings.js';
export { linkOutboxes, outboxLink } from './addons/request/outbox-link.js';
export { ASSETS, dropCaches, PAGES, type Visit } from './addons/worker/caches.js';
export { registerWorker, removeWorker } from './addons/worker/client.js';
