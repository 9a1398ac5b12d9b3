/* eslint-disable @typescript-eslint/no-explicit-any -- an answer has no known type */
import {
  formatPath,
  hooksOf,
  parsePath,
  resolveStore,
  StateError,
  toStateError,
  type Path,
  type StoreHooks,
  type StoreOption,
  type WriteResult,
} from '../../plugin.js';
import { checkAnswer, fetchJson, readAnswer, type FetchOptions } from './fetch.js';
import { checkAmount } from '../options.js';
import { whenVisibleAfter } from './visible.js';

/** An address that answers with JSON, or a function that gives the value or a `Response`. */
export type RequestSource<T = any> =
  string | URL | ((signal: AbortSignal) => T | Response | PromiseLike<T | Response>);

/** Besides these, the options of `fetch` apply to an address. `signal` acts like `stop()`. */
export interface RequestOptions extends StoreOption, FetchOptions {
  /** Loads again this many milliseconds after each answer, while the page is visible. */
  refresh?: number;
}

/**
 * Resolves to the first answer once it is stored, or to `undefined` where that had no content or
 * the request was stopped or overtaken.
 */
export interface RunningRequest<T = any> extends Promise<T | undefined> {
  /** Aborts the request, ends its refreshing and takes it out of the path's status. */
  stop: () => void;
}

async function ask(source: RequestSource, options: FetchOptions, path: string): Promise<unknown> {
  if (typeof source !== 'function') return fetchJson(source, options, path);
  const answer: unknown = await source(options.signal!);
  return answer instanceof Response ? readAnswer(checkAnswer(answer, path), path) : answer;
}

/** One load of a path. The latest owns the path's status; its controller goes when it is answered. */
interface Load {
  controller?: AbortController;
  /** Stops the `request()` that started this load. Missing if that request refreshes. */
  end?: () => void;
}

/** The call that keeps a path fresh. */
interface Refresher {
  source: RequestSource;
  stop: () => void;
}

async function start(
  path: Path,
  source: RequestSource,
  { store: option, refresh = 0, signal: outer, ...init }: RequestOptions,
  call: AbortController,
): Promise<unknown> {
  const store = resolveStore(option);
  const hooks = hooksOf(store);
  const segments = parsePath(path);
  const text = formatPath(segments);
  checkAmount(refresh, 'refresh', text);
  if (
    typeof source !== 'function' &&
    !(source instanceof URL) &&
    !(typeof source === 'string' && source)
  ) {
    const message = `The request for "${text}" needs an address or a function.`;
    throw new StateError('request', message, { path: text });
  }
  if (outer?.aborted) return;

  const loads = hooks.table<Load>('loads');
  const refreshers = hooks.table<Refresher>('refreshers');
  const stop = (): void => call.abort();
  let mine: Load = {};

  const show = (load: Load, progress?: Parameters<StoreHooks['setProgress']>[1]): void => {
    if (loads.get(text) === load) hooks.setProgress(segments, progress);
  };

  const load = async (isFirst: boolean): Promise<unknown> => {
    const before = loads.get(text);
    if (before?.controller && !isFirst) return;
    const controller = new AbortController();
    const own: Load = (mine = { controller, end: refresh ? undefined : stop });
    const { signal } = controller;
    loads.set(text, own);
    try {
      const value = await new Promise((resolve, reject) => {
        // A function may ignore its signal and never settle.
        signal.addEventListener('abort', resolve);
        before?.controller?.abort();
        before?.end?.();
        if (isFirst) show(own, { loading: true, error: undefined });
        ask(source, { ...init, signal }, text).then(resolve, reject);
      }).finally(() => delete own.controller);
      if (loads.get(text) !== own) return;
      const write = (): Promise<WriteResult> => store.write(segments, value);
      const written = value === undefined ? undefined : hooks.labelled('request()', write);
      show(own);
      return (await written)?.data;
    } catch (cause) {
      if (signal.aborted) return;
      const error = toStateError(cause, 'request', `Loading "${text}" failed`, text);
      show(own, { loading: false, error });
      throw error;
    }
  };

  const again = (): void =>
    whenVisibleAfter(refresh, call.signal, () => load(false).catch(hooks.report).then(again));

  for (const ending of [outer, hooks.closed]) {
    ending?.addEventListener('abort', stop, { signal: call.signal });
  }
  call.signal.addEventListener('abort', () => {
    if (refreshers.get(text)?.stop === stop) refreshers.delete(text);
    mine.controller?.abort();
    if (loads.get(text) !== mine) return;
    loads.delete(text);
    hooks.setProgress(segments, undefined);
  });

  const refresher = refreshers.get(text);
  if (refresh) refreshers.set(text, { source, stop });
  const first = load(true);
  // A reload button should not end the refreshing of the address that it reloads.
  if (refresh || refresher?.source !== source) refresher?.stop();
  // After a failure the call lives on, so that stop() can take its error out of the status.
  first.then(refresh ? again : stop, refresh ? again : () => {});
  return first;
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
  const controller = new AbortController();
  const answer = start(path, source, options, controller) as Promise<T | undefined>;
  // The status shows a failure, so a caller who watches that need not handle the promise too.
  answer.catch(() => {});
  return Object.assign(answer, { stop: () => controller.abort() });
}
