import { toStateError, type StateError } from '../errors.js';
import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';
import type { Draft } from '../tree/draft.js';

export type Run<A> = (draft: Draft, path: Segments, argument: A) => unknown;

/**
 * One call on a store, in a form that can run again on a newer state. It checks all that it needs
 * before its first patch, so one that throws has changed nothing.
 */
export interface Operation {
  path: Segments;
  /**
   * `'fill'` is a write of what is missing. `'erase'` is one that does not care what the key held,
   * or whether that can be read.
   */
  readonly access: 'read' | 'write' | 'fill' | 'erase';
  readonly run: Run<unknown>;
  /** Already checked, or copied and frozen. */
  readonly argument?: unknown;
  /** What its latest run returned. */
  result?: unknown;
}

/** Operations that apply together or not at all: one call, or a batch. */
export interface Transaction {
  readonly operations: readonly Operation[];
  readonly label?: string;
  resolve(): void;
  reject(error: StateError): void;
}

export function runOperation(operation: Operation, draft: Draft): void {
  try {
    operation.result = operation.run(draft, operation.path, operation.argument);
  } catch (error) {
    const path = formatPath(operation.path);
    throw toStateError(error, 'value', `The function given for "${path}" threw`, path);
  }
}
