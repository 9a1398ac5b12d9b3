import { StateError } from '../../plugin.js';

/** What visitors are told of each way in which a request can fail. */
const SUMMARIES = {
  offline: 'The server could not be reached. Check the connection, and try again.',
  timeout: 'The server took too long to answer. Try again.',
  'signed-out': 'You are not signed in, or may not do this. Sign in, and try again.',
  busy: 'The server has a problem just now. Try again later.',
  refused: 'The server did not accept this.',
};

export type FailureReason = keyof typeof SUMMARIES;

/** A `request` error that came from the network or the server. */
export interface RequestError extends StateError {
  readonly reason: FailureReason;
  readonly summary: string;
}

export function requestError(
  reason: FailureReason,
  message: string,
  details: { path: string; cause: unknown },
  summary = SUMMARIES[reason],
): RequestError {
  return Object.assign(new StateError('request', message, details), { reason, summary });
}

export function reasonOfStatus(status: number): FailureReason {
  if (status === 401 || status === 403) return 'signed-out';
  return status >= 500 || [408, 425, 429].includes(status) ? 'busy' : 'refused';
}

/** The error for a request that got no answer, or only a part of one. */
export function unanswered(url: string | URL, cause: unknown, path: string): RequestError {
  const reason = (cause as Error | undefined)?.name === 'TimeoutError' ? 'timeout' : 'offline';
  return requestError(reason, `The request to ${url} failed. ${SUMMARIES[reason]}`, {
    path,
    cause,
  });
}
