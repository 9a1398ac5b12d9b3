/** What kind of fault a {@link StateError} reports. */
export type ErrorCode =
  | 'path'
  | 'value'
  | 'limit'
  | 'loop'
  | 'readonly'
  | 'quota'
  | 'storage'
  | 'version'
  | 'migration'
  | 'expression'
  | 'template'
  | 'request'
  | 'import'
  | 'invalid'
  | 'sync';

/** The most levels that a value or a path may have. */
export const MAX_DEPTH = 256;

/** One thing that a schema has found wrong. Its path starts at the value that was checked. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The one class of error that Statekeep raises. The message says what went wrong and what to do. */
export class StateError extends Error {
  override readonly name: string = 'StateError';
  readonly code: ErrorCode;
  /** The path that the error is about, or `''` where there is none. */
  readonly path: string;
  /** A sentence for the page's visitors, where the message is for its author. */
  declare readonly summary?: string;
  /** With the code `invalid`: what the schema has found. */
  declare readonly issues?: readonly SchemaIssue[];

  constructor(code: ErrorCode, message: string, details: { path?: string; cause?: unknown } = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.path = details.path ?? '';
  }

  /** Two loaded copies of the library share their stores, so each must know the other's errors. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === 'StateError';
  }
}

/** Wraps what foreign code threw; `what` says who threw it. A StateError passes as it is. */
export function toStateError(cause: unknown, code: ErrorCode, what: string, path = ''): StateError {
  if (cause instanceof StateError) return cause;
  return new StateError(code, `${what}: ${String(cause)}`, { path, cause });
}
