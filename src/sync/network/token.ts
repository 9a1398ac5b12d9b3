import type { SyncProblem } from '../status.js';
import type { Token } from '../target.js';

/** What `fetch` says in each engine when there is no network. */
const NO_NETWORK = /^(Failed to fetch|NetworkError|Load failed|fetch failed)/;

/** Gives the token, or else why there is none. A lost network is no problem. */
export async function askForToken(
  given: Token | undefined,
): Promise<string | { problem?: SyncProblem }> {
  try {
    return String((await (typeof given === 'function' ? given() : given)) ?? '');
  } catch (error) {
    if (globalThis.navigator?.onLine === false || NO_NETWORK.test(Object(error).message)) return {};
    return { problem: { reason: 'denied', message: `the token function threw ${String(error)}` } };
  }
}
