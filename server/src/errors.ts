import type { Refusal } from '../../src/sync/protocol.js';

export function messageOf(error: unknown): string {
  // A connection that fails on several addresses has its messages only in its parts.
  if (error instanceof AggregateError) return error.errors.map(messageOf).join(', ');
  return error instanceof Error ? error.message : String(error);
}

/** Turns one request down. Whoever throws it has changed nothing. The device is told the message. */
export class Refused extends Error {
  readonly reason: Refusal;

  constructor(reason: Refusal, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
  }
}

/** Stored bytes are not those that were written. */
export class Damaged extends Error {}

/** The system's code of an error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For `catch()`: gives nothing for a file that does not exist, and throws any other error again. */
export function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}

/** Gives `late` if `promise` has not settled after `timeout` milliseconds. */
export async function within<T>(timeout: number, promise: Promise<T>, late: T): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<T>((resolve) => (timer = setTimeout(resolve, timeout, late).unref()));
  try {
    return await Promise.race([promise, expiry]);
  } finally {
    clearTimeout(timer);
  }
}
