/* eslint-disable @typescript-eslint/no-explicit-any -- an answer has no known type */
import {
  formatPath,
  hooksOf,
  toStateError,
  type Segments,
  type Store,
  type StoreHooks,
  type WriteResult,
} from '../../plugin.js';
import { readAnswer } from './answer.js';
import { outboxLink } from './outbox-link.js';
import { parseRefresh, whenVisibleAfter, type Refresh } from './refresh.js';
import { checkAnswer, methodOf, send, type FetchOptions } from './send.js';
import { Staleness } from './staleness.js';

/** An address that answers with JSON, or a function that gives the value or a `Response`. */
export type RequestSource<T = any> =
  string | URL | ((signal: AbortSignal) => T | Response | PromiseLike<T | Response>);

export interface LoadOptions extends FetchOptions {
  /**
   * Loads again this many milliseconds after each answer, while the page is visible. A text may also
   * have the words `online` and `visible`, for when the page becomes that.
   */
  refresh?: number | string;
  /** After a failure, loads again when the network returns. */
  retry?: boolean;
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

/** One call of `request()` that is not for an outbox: its first load, and all later ones. */
export class Loader {
  /** Whether its first load got a 2xx answer before it was stopped or overtaken. */
  wasAnswered = false;
  readonly #store: Store;
  readonly #hooks: StoreHooks;
  readonly #path: Segments;
  readonly #text: string;
  readonly #source: RequestSource;
  readonly #init: FetchOptions;
  readonly #refresh: Refresh;
  readonly #retries: boolean;
  readonly #call: AbortController;
  readonly #loads: Map<string, Load>;
  readonly #staleness: Staleness;
  /** The address, if it is only read. */
  readonly #address: string | undefined;
  #latest: Load = {};
  #hasFailed = false;
  #isHeld = false;

  constructor(
    store: Store,
    path: Segments,
    source: RequestSource,
    { refresh = 0, retry = false, ...init }: LoadOptions,
    call: AbortController,
  ) {
    this.#store = store;
    this.#hooks = hooksOf(store);
    this.#path = path;
    this.#text = formatPath(path);
    this.#source = source;
    this.#init = init;
    this.#refresh = parseRefresh(refresh, this.#text);
    this.#retries = retry;
    this.#call = call;
    this.#loads = this.#hooks.table('loads');
    const isRead = typeof source !== 'function' && methodOf(init) === 'GET';
    this.#address = isRead ? String(source) : undefined;
    this.#staleness = new Staleness(store, path, this.#address);
  }

  start(): Promise<unknown> {
    const text = this.#text;
    const { signal } = this.#call;
    const refreshers = this.#hooks.table<Refresher>('refreshers');
    signal.addEventListener('abort', () => {
      if (refreshers.get(text)?.stop === this.#stop) refreshers.delete(text);
      this.#latest.controller?.abort();
      if (this.#loads.get(text) !== this.#latest) return;
      this.#loads.delete(text);
      this.#hooks.setProgress(this.#path, undefined);
    });

    const refresher = refreshers.get(text);
    if (this.#refreshes) refreshers.set(text, { source: this.#source, stop: this.#stop });
    const first = this.#load(true);
    // A reload button should not end the refreshing of the address that it reloads.
    if (this.#refreshes || refresher?.source !== this.#source) refresher?.stop();

    const { delay, online, visible } = this.#refresh;
    const again = (): void => {
      if (delay) whenVisibleAfter(delay, signal, () => this.#reload().then(again));
    };
    const onOnline = (): unknown =>
      (online || (this.#retries && this.#hasFailed)) && this.#reload();
    const onVisible = (): unknown => visible && !document.hidden && this.#reload();
    globalThis.addEventListener?.('online', onOnline, { signal });
    globalThis.document?.addEventListener('visibilitychange', onVisible, { signal });
    // After a failure the call lives on, so that stop() can take its error out of the status.
    first.then(() => (this.#refreshes || this.#isHeld ? again() : this.#stop()), again);
    return first;
  }

  readonly #stop = (): void => this.#call.abort();

  get #refreshes(): boolean {
    return Object.values(this.#refresh).some(Boolean);
  }

  #reload(): Promise<unknown> {
    return this.#load(false).catch(this.#hooks.report);
  }

  #show(load: Load, progress?: Parameters<StoreHooks['setProgress']>[1]): void {
    if (this.#loads.get(this.#text) === load) this.#hooks.setProgress(this.#path, progress);
  }

  async #ask(signal: AbortSignal): Promise<unknown> {
    const source = this.#source;
    const init = this.#init;
    // A key and an address that change together start two loads, and the second stops the first.
    if (this.#address) await Promise.resolve();
    if (signal.aborted && this.#address) return;
    let answer: unknown;
    if (typeof source === 'function') answer = await source(signal);
    else answer = await send(source, { ...init, signal }, this.#text);
    if (answer instanceof Response) checkAnswer(answer, this.#text);
    this.wasAnswered ||= !signal.aborted;
    if (!(answer instanceof Response)) return answer;
    const isPage = /html/i.test(answer.headers.get('Content-Type') ?? '');
    if (init.redirect === 'ok' && answer.redirected && isPage) return undefined;
    return readAnswer(answer, this.#text, !this.#address);
  }

  async #load(isFirst: boolean): Promise<unknown> {
    const text = this.#text;
    const before = this.#loads.get(text);
    if ((before?.controller && !isFirst) || this.#call.signal.aborted) return;
    const controller = new AbortController();
    const own: Load = (this.#latest = {
      controller,
      end: this.#refreshes ? undefined : this.#stop,
    });
    const { signal } = controller;
    const watching = new AbortController();
    const guard = this.#address
      ? outboxLink()?.guard(this.#store, this.#path[0], this.#address, watching.signal)
      : undefined;
    this.#loads.set(text, own);
    this.#hasFailed = this.#isHeld = false;
    try {
      const value = await new Promise((resolve, reject) => {
        // A function may ignore its signal and never settle.
        signal.addEventListener('abort', resolve);
        before?.controller?.abort();
        if (before?.end !== this.#stop) before?.end?.();
        this.#staleness.started();
        if (isFirst) this.#show(own, { loading: true, error: undefined });
        this.#ask(signal).then(resolve, reject);
      }).finally(() => delete own.controller);
      // A path with no value has nothing to lose.
      const isHeld = !!guard && (await guard.wasHeld()) && (await this.#store.has(this.#path));
      if (this.#loads.get(text) !== own) return;
      this.#isHeld = isHeld;
      if (!isHeld) return await this.#write(own, value);
      this.#show(own);
      this.#call.signal.addEventListener('abort', () => watching.abort(), {
        signal: watching.signal,
      });
      void guard.released().then(() => (watching.abort(), this.#latest === own && this.#reload()));
    } catch (cause) {
      if (signal.aborted) return;
      const error = toStateError(cause, 'request', `Loading "${text}" failed`, text);
      this.#hasFailed = true;
      this.#staleness.failed();
      this.#show(own, { loading: false, error });
      throw error;
    } finally {
      if (!this.#isHeld || this.#latest !== own) watching.abort();
    }
  }

  async #write(load: Load, value: unknown): Promise<unknown> {
    const write = (): Promise<WriteResult> => this.#store.write(this.#path, value);
    const written = value === undefined ? undefined : this.#hooks.labelled('request()', write);
    this.#show(load);
    const result = await written;
    if (this.#loads.get(this.#text) === load) this.#staleness.succeeded(!!written);
    return result?.data;
  }
}
