import type { EditTimes } from '../document/times.js';
import type { Upload } from '../document/uploads.js';
import type { StoredConflict } from '../status.js';

/** A write of this device that has given way for now. The server may yet rule that it was the later. */
export interface OpenLoss extends Omit<StoredConflict, 'id' | 'reason'> {
  /** The name of its cell. */
  readonly cell: string;
  readonly write: { readonly client: number; readonly clock: number };
}

/**
 * The value of the log `['sync', key]`. docs/sync-format.md describes it. A tab of the first
 * release may write it too. That knows the fields down to `updates`, and keeps the others as they are.
 */
export interface SyncState {
  readonly layout: number;
  readonly room: string;
  /** That of the document, which is lower than the key's until the device has joined the new one. */
  readonly version: number;
  /** Names this device's counts. A new one means that the device has taken another document. */
  readonly device: string;
  /** A number that the key's log has had. A log that was deleted and begun again is far from it. */
  readonly head?: number;
  readonly isJoined?: boolean;
  readonly hasUnsent?: boolean;
  readonly isReadOnly?: boolean;
  /** Until the first join: the value at the first `sync()` call. */
  readonly start?: { readonly value?: unknown };
  /** The Yjs document. */
  readonly updates: readonly Uint8Array[];

  /** Missing for the first generation. */
  readonly generation?: string;
  /** How many `updates` there were when `unsent` was last brought up to date. */
  readonly tracked?: number;
  readonly unsent?: readonly Upload[];
  /** The writes that count as this device's: all of a Yjs client, or one with the given clock. */
  readonly writers?: readonly (readonly [client: number, clock?: number])[];
  /** Until the device has the document of the declared version. */
  readonly edited?: EditTimes;
  readonly openLosses?: readonly OpenLoss[];
  readonly conflicts?: readonly StoredConflict[];
}
