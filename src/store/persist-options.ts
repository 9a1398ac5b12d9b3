import type { Path, Pattern } from '../path/segments.js';

/** How a key is persisted. */
export interface PersistOptions {
  /** The version of the data's shape that this code expects: 1 unless given. */
  version?: number;
  /** `migrate[n]` turns the value of version `n - 1` into that of version `n`, synchronously. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- old shapes have no type left
  migrate?: Record<number, (old: any) => unknown>;
  /** Fields that stay in this page's memory, unsaved and unshared. `*` stands for any one segment. */
  exclude?: readonly Path[];
  /** How many milliseconds the value lives on after each write. */
  ttl?: number;
  /** With `'tab'`, each tab has a value of its own, which a reload keeps. */
  scope?: 'tab';
  /** Also keeps a copy of a small key in localStorage, which views show while the key loads. */
  instant?: boolean;
}

/** The options that the `persist` attribute can give. */
export type MarkupOptions = Pick<PersistOptions, 'instant' | 'scope'>;

/** Checked {@link PersistOptions}. */
export interface Declaration extends Omit<PersistOptions, 'exclude'> {
  readonly version: number;
  /** Relative to the key's value. Each holds only names and wildcards, and ends in a name. */
  readonly exclude: readonly Pattern[];
}

/** A key's value on disk, with the options that it was stored under. */
export interface Stored {
  value: unknown;
  version: number;
  scope?: 'tab';
}
