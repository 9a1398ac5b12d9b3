import { StateError } from '../../errors.js';

export const FORMAT = 'statekeep-backup';
export const FORMAT_VERSION = 1;

/** The field that marks a value which JSON has no form for. */
export const TAG = '$type';

export const MAX_BYTES = 256 * 1024 * 1024;

/** One key of a backup. */
export interface BackupEntry {
  /** The version of the value's shape. A key that was not persisted has none. */
  version?: number;
  scope?: 'tab';
  value: unknown;
}

/** The classes that are made from their bytes, by their global names. */
export const VIEWS =
  /^((Big)?(Int|Uint)(8|16|32|64)|Uint8Clamped|Float(16|32|64))Array$|^DataView$/;

/** The classes that are made from their JSON form, by their global names. */
export const SHAPES = /^DOM(Point|Rect|Matrix|Quad)(ReadOnly)?$/;

export function tooLarge(): StateError {
  const message =
    'The backup is over the limit of 256 MB. Make smaller ones, with exportState({ keys }).';
  return new StateError('limit', message);
}
