import { DEVICE_KEY, dropCaches, PAGES, type DeviceNotes } from '../../src/offline.js';
import { resolveStore } from '../../src/plugin.js';

/**
 * Drops the cached pages if the default store has been cleared since they were kept. The page that
 * logs out need not have loaded the offline feature, so the worker looks for itself.
 */
export async function dropCachesAfterLogout(): Promise<void> {
  const store = resolveStore();
  store.persistKey(DEVICE_KEY);
  try {
    await store.flush();
    if ((await store.read<DeviceNotes | undefined>([DEVICE_KEY]))?.hasCachedPages) return;
    if (await caches.has(PAGES)) await dropCaches();
    await store.write([DEVICE_KEY, 'hasCachedPages'], true);
  } catch {
    // With a broken database nobody can tell whose the pages are.
    await dropCaches();
  }
}
