/* eslint-disable @typescript-eslint/no-explicit-any -- an answer has no known type */
import {
  formatPath,
  hooksOf,
  parsePath,
  resolveStore,
  StateError,
  type Path,
  type StoreOption,
} from '../../plugin.js';
import { Loader, type LoadOptions, type RequestSource } from './loader.js';
import { requireOutboxes } from './outbox-link.js';

export type { RequestSource };

/** Besides these, the options of `fetch` apply to an address. `signal` acts like `stop()`. */
export interface RequestOptions extends StoreOption, LoadOptions {
  /** Puts the request into the outbox with this key, which sends it when it can. */
  outbox?: string;
}

/**
 * Resolves to the first answer once it is stored, or to `undefined` where that had no content or
 * the request was stopped, overtaken or put into an outbox.
 */
export interface RunningRequest<T = any> extends Promise<T | undefined> {
  /** Aborts the request, ends its refreshing and takes it out of the path's status. */
  stop: () => void;
  /** Resolves to whether a 2xx answer came, or an outbox has the request. It never rejects. */
  succeeded: Promise<boolean>;
}

function checkSource(source: unknown, path: string, isForOutbox: boolean): void {
  if (source instanceof URL || (typeof source === 'string' && source)) return;
  if (typeof source === 'function' && !isForOutbox) return;
  const message = `The request for "${path}" needs an address${isForOutbox ? '' : ' or a function'}.`;
  throw new StateError('request', message, { path });
}

/**
 * Loads a value into `path`, and shows its progress in `status(path)`. The latest call for a path
 * wins and stops the one before. An error, or an answer with no content, keeps the old value.
 */
export function request<T = any>(
  path: Path,
  source: RequestSource<T>,
  options: RequestOptions = {},
): RunningRequest<T> {
  const call = new AbortController();
  const stop = (): void => call.abort();
  let hasSucceeded = (): boolean => false;

  async function start(): Promise<unknown> {
    const { store: option, signal, outbox, ...rest } = options;
    const store = resolveStore(option);
    const result = parsePath(path);
    const text = formatPath(result);
    checkSource(source, text, outbox !== undefined);
    if (signal?.aborted) return;
    if (outbox !== undefined) {
      await requireOutboxes(text).enqueue(store, outbox, {
        ...rest,
        url: source as string,
        key: result[0],
        result,
      });
      hasSucceeded = () => true;
      return;
    }
    const loader = new Loader(store, result, source, rest, call);
    hasSucceeded = () => loader.wasAnswered;
    for (const ending of [signal, hooksOf(store).closed]) {
      ending?.addEventListener('abort', stop, { signal: call.signal });
    }
    return loader.start();
  }

  const answer = start() as Promise<T | undefined>;
  // The status shows a failure, so a caller who watches that need not handle the promise too.
  const succeeded = answer.catch(() => {}).then(() => hasSucceeded());
  return Object.assign(answer, { stop, succeeded });
}
