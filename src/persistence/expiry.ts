import { setKey } from '../tree/draft.js';
import { equal } from '../tree/equal.js';
import type { Entry } from './key-state.js';
import type { Host } from './host.js';

/** The longest delay that `setTimeout` takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** Puts a key whose `ttl` has run out back to its default, and says whether it did. */
export function expire(entry: Entry, host: Host): boolean {
  const { key } = entry;
  if (entry.state !== 'ready' || entry.pending || !entry.hasExpired(entry.writtenAt)) return false;
  const value = host.defaultOf(key);
  if (equal(host.root[key], value)) return false;
  host.change({ origin: 'storage' }, (draft) => setKey(draft, key, value));
  return true;
}

/** Calls `check` when the key is due, so that subscribers hear of it without anyone asking. */
export function watchExpiry(entry: Entry, check: () => void): void {
  const { ttl } = entry.declaration;
  if (!ttl || entry.state !== 'ready') return;
  clearTimeout(entry.expiryTimer);
  const delay = entry.writtenAt + ttl - Date.now();
  if (delay < 0) return;
  const timer = setTimeout(
    () => {
      check();
      watchExpiry(entry, check); // It may have been written since.
    },
    Math.min(delay + 1, MAX_DELAY),
  );
  entry.expiryTimer = timer;
  (timer as { unref?: () => void }).unref?.(); // Node would wait for it.
}
