import { StateError } from '../../plugin.js';

export const FORMAT = 'statekeep-backup';
export const FORMAT_VERSION = 1;

export const MAX_BYTES = 256 * 1024 * 1024;

/** One key of a backup. */
export interface BackupEntry {
  /** The version of the value's shape. A key that was not persisted has none. */
  version?: number;
  scope?: 'tab';
  value: unknown;
}

export function tooLarge(): StateError {
  const message =
    'The backup is over the limit of 256 MB. Make smaller ones, with exportState({ keys }).';
  return new StateError('limit', message);
}
