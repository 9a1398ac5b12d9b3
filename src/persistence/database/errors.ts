import { StateError } from '../../errors.js';

export function errorName(error: unknown): string | undefined {
  return (error as Error | null)?.name;
}

/** How browsers say that a connection is lost. */
export function isLost(error: unknown): boolean {
  return ['UnknownError', 'InvalidStateError', 'AbortError'].includes(errorName(error)!);
}

export function isFull(error: unknown): boolean {
  return errorName(error) === 'QuotaExceededError';
}

/** Names what went wrong with the database for the users of one key. */
export function storageError(key: string, cause: unknown): StateError {
  if (cause instanceof StateError) return cause;
  const details = { path: key, cause };
  if (isFull(cause)) {
    const message = `There is no room on disk for "${key}". Free some space, then call flush().`;
    return new StateError('quota', message, details);
  }
  const reason = cause ? String(cause) : 'the transaction was aborted';
  const what = key ? ` for "${key}"` : '';
  const message = `IndexedDB failed${what}: ${reason}. Stored data is unchanged. Try again.`;
  return new StateError('storage', message, details);
}
