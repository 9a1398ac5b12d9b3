/**
 * Every state of a persisted key, with the events that it reacts to and the state that each leads
 * to. A state ignores all other events.
 */
export const TRANSITIONS = {
  /** Operations wait, and the log must not be read yet: see `postpone`. */
  postponed: { load: 'loading', noDatabase: 'no-database' },
  /** Operations wait for the value to be read. */
  loading: {
    load: 'loading',
    postpone: 'postponed',
    read: 'ready',
    readFailed: 'failed',
    noDatabase: 'no-database',
  },
  /** As `loading`, but after an eviction, so subscribers are not told of the value. */
  reloading: {
    load: 'loading',
    postpone: 'postponed',
    read: 'ready',
    readFailed: 'failed',
    noDatabase: 'no-database',
  },
  /** Operations run at once, and commits store their patches. */
  ready: { load: 'loading', readFailed: 'failed', saveFailed: 'save-failed', evict: 'evicted' },
  /** As `ready`, but the last commit failed. It waits for a retry: see `awaitsRetry`. */
  'save-failed': {
    load: 'loading',
    readFailed: 'failed',
    saveFailed: 'save-failed',
    saved: 'ready',
  },
  /** The stored value cannot be read. An operation loads it again, and `clear(key)` discards it. */
  failed: { load: 'loading', readFailed: 'failed', discard: 'ready' },
  /** There is no IndexedDB. Operations run at once, and nothing is stored or evicted. */
  'no-database': { load: 'loading' },
  /** It has left the cache. The next use of the key makes a new `PersistedKey`. */
  evicted: {},
} as const;

export type StateName = keyof typeof TRANSITIONS;
export type KeyEvent = { [State in StateName]: keyof (typeof TRANSITIONS)[State] }[StateName];
