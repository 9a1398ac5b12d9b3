import { StateError } from '../errors.js';

/** Why sync has stopped, or is refused. */
export type SyncErrorReason =
  /** The server refuses the token, or the function for it has failed. */
  | 'denied'
  /** The room, or this device's disk, has a higher version of the key than this page declares. */
  | 'outdated'
  | 'too-large'
  /** The server or this device cannot store the key. */
  | 'storage'
  /** The browser does not allow the address, or the server does not allow the page's origin. */
  | 'blocked'
  /** The server or the library does not take this room, this migration or this data. */
  | 'refused';

/** A `sync` error. One that only notes what stays on the device, or that sync has ended, has no reason. */
export interface SyncError extends StateError {
  readonly reason?: SyncErrorReason;
}

/** A value of this device that has given way before others could see it. */
export interface SyncConflict {
  /** Where it stood, with the key in front. An item with an id is named by it. */
  readonly path: string;
  /** `undefined` stands for a deletion. */
  readonly value: unknown;
  readonly reason: 'overwritten' | 'refused' | 'joined';
  /** What the server has said of a refusal. */
  readonly message?: string;
}

/** How a synced key stands with its room. */
export interface SyncStatus {
  /** `'offline'` is tried again by itself. `'stopped'` is final. */
  readonly state: 'connecting' | 'synced' | 'offline' | 'stopped';
  /** This device has edits that the server has not stored, or has not looked at its disk yet. */
  readonly pending: boolean;
  /** The token allows only reading, so writes reject. */
  readonly readOnly: boolean;
  /** Why sync has stopped or is offline, or what it has had to leave out. */
  readonly error: SyncError | undefined;
  /** The oldest comes first. They are stored until they are dismissed. */
  readonly conflicts: readonly SyncConflict[];
}

/** A conflict as it is stored, and as tabs tell it to each other. */
export interface StoredConflict extends SyncConflict {
  readonly id: string;
}

/** A status as the leading tab tells it to the others. */
export interface Report extends Omit<SyncStatus, 'error' | 'conflicts' | 'readOnly'> {
  /** Missing where it is as before. */
  readonly readOnly?: boolean;
  readonly problem?: SyncProblem;
  /** Missing where they are as before. */
  readonly conflicts?: readonly StoredConflict[];
}

export interface SyncProblem {
  readonly message: string;
  readonly reason?: SyncErrorReason;
  /** It shows only in the status, as nothing has gone wrong. */
  readonly isQuiet?: boolean;
}

export const STOPPED: SyncStatus = Object.freeze({
  state: 'stopped',
  pending: false,
  readOnly: false,
  error: undefined,
  conflicts: Object.freeze([]),
});

/** A text that changes whenever a conflict comes or goes. */
export function idsOf(conflicts: readonly StoredConflict[] | undefined): string | undefined {
  return conflicts?.map(({ id }) => id).join();
}

export function syncError(
  key: string,
  problem: string,
  { reason, cause }: { reason?: SyncErrorReason; cause?: unknown } = {},
): SyncError {
  const error = new StateError('sync', `Sync of "${key}": ${problem}`, { path: key, cause });
  return Object.assign(error, { reason });
}
