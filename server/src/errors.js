/**
 * @param {unknown} error
 * @returns {string}
 */
export function messageOf(error) {
  // A connection that fails on several addresses has its messages only in its parts.
  if (error instanceof AggregateError) return error.errors.map(messageOf).join(', ');
  return error instanceof Error ? error.message : String(error);
}

/**
 * What a Hocuspocus hook throws to turn a client away. The client is told `reason`. Hocuspocus
 * would log a message, so there is none.
 *
 * @param {'permission-denied' | 'bad-room' | 'unavailable'} reason
 * @returns {Error}
 */
export function refusal(reason) {
  return Object.assign(new Error(), { reason });
}

/** The codes and reasons with which the server closes a socket. */
export const CLOSE = /** @type {const} */ ({
  stopping: [1001, 'The server is stopping.'],
  malformed: [1007, 'The message is malformed.'],
  tooLarge: [1009, 'The document is larger than this server allows.'],
  unavailable: [1013, 'The room cannot be opened at present.'],
  unauthorized: [4401, 'Connect again with a valid token.'],
  foreignOrigin: [4403, 'Pages from this origin may not connect.'],
});
