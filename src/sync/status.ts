import { StateError } from '../errors.js';

/** How a synced key stands with its room. */
export interface SyncStatus {
  /** `'offline'` is tried again by itself. `'stopped'` is final. */
  readonly state: 'connecting' | 'synced' | 'offline' | 'stopped';
  /** This device has edits that the server has not received. */
  readonly pending: boolean;
  /** The token allows only reading, so writes reject. */
  readonly readOnly: boolean;
  /** Why sync has stopped or is offline, or what it has had to leave out. */
  readonly error: StateError | undefined;
}

/** A status as the leading tab tells it to the others. */
export interface Report extends Omit<SyncStatus, 'error'> {
  readonly problem?: SyncProblem;
}

export interface SyncProblem {
  readonly message: string;
  /** It shows only in the status, as nothing has gone wrong. */
  readonly isQuiet?: boolean;
}

export const STOPPED: SyncStatus = Object.freeze({
  state: 'stopped',
  pending: false,
  readOnly: false,
  error: undefined,
});

export function syncError(key: string, problem: string, cause?: unknown): StateError {
  return new StateError('sync', `Sync of "${key}": ${problem}`, { path: key, cause });
}
