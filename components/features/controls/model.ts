import type { SharedText } from '../../../src/tree/shared-text.js';

/** The state behind a control: a path for `data-bind`, or a field of a `<state-form>`. */
export interface ControlModel {
  /** The value in memory now. */
  current(): unknown;
  /** Whether the value is still on its way. When that ends, call the binding's `refresh`. */
  loading(): boolean;
  /** `before` is the value that the control had until this edit. */
  write(value: unknown, before?: unknown): void;
  /** Set where several people type in the text at once. */
  sharedText?(): SharedText | undefined;
  /** Puts back what was stored before an edit that became unreadable, if `write` cannot. */
  takeBack?(value: unknown): void;
  /** The path as text. Checkboxes with the same one make a list. */
  path?(): string;
  /** The control is a copy of a rendered one: what it holds is stale, and was not typed. */
  restored?: boolean;
  /** Hears of every edit before it is written, also of one that cannot be read. */
  edited?(): void;
}
