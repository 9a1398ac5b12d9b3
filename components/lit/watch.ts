/* eslint-disable @typescript-eslint/no-explicit-any -- without a `T`, the value has no known type */
import { AsyncDirective, directive, type DirectiveResult } from 'lit/async-directive.js';
import type { StoreOption } from '../../src/addons/options.js';
import { toStateError } from '../../src/errors.js';
import { formatPath } from '../../src/path/format.js';
import { parsePath } from '../../src/path/parse.js';
import type { Path, Segments } from '../../src/path/segments.js';
import { internalsOf } from '../../src/interop.js';
import { resolveStore } from '../../src/api/registry.js';
import type { UntypedStore } from '../../src/store/types.js';
import type {
  AdapterOptions,
  AdapterPath,
  AdapterValue,
  IfChecked,
  Unnamed,
} from '../adapter-types.js';
import { PathSubscription } from '../path-subscription.js';

type Format<T = any> = (value: T) => unknown;

/** What `format` gets. A type from the schema includes the `undefined` of a value that is loading. */
type Formatted<T, P extends Path, S> = [IfChecked<true>] extends [never]
  ? T
  : NoInfer<AdapterValue<T, P, S>> | undefined;

class WatchDirective extends AsyncDirective {
  #store!: UntypedStore;
  #path: Segments = [''];
  #format: Format | undefined;
  #shown: unknown;
  readonly #subscription = new PathSubscription(() => this.#queueUpdate());
  #queued = false;

  render(store: UntypedStore, path: Segments, format: Format | undefined): unknown {
    this.#store = store;
    this.#path = path;
    this.#format = format;
    return this.#show(this.#read());
  }

  /** A server calls only `render`, and so subscribes to nothing. */
  override update(_: unknown, args: Parameters<WatchDirective['render']>): unknown {
    if (this.isConnected) this.#subscription.moveTo(args[0], args[1]);
    return this.render(...args);
  }

  protected override disconnected(): void {
    this.#subscription.end();
  }

  protected override reconnected(): void {
    this.#subscription.moveTo(this.#store, this.#path);
    this.#queueUpdate();
  }

  #read(): unknown {
    return internalsOf(this.#store).get(this.#path);
  }

  #show(value: unknown): unknown {
    this.#shown = value;
    return this.#format ? this.#format(value) : value;
  }

  #queueUpdate(): void {
    if (this.#queued) return;
    this.#queued = true;
    queueMicrotask(() => {
      this.#queued = false;
      const value = this.#read();
      if (!this.isConnected || Object.is(value, this.#shown)) return;
      try {
        this.setValue(this.#show(value));
      } catch (error) {
        const path = formatPath(this.#path);
        internalsOf(this.#store).report(
          toStateError(error, 'value', `watch("${path}") failed`, path),
        );
      }
    });
  }
}

/**
 * Shows the value at `path` in one part of a template, and updates that part with no render of the
 * host. `format` also gets `undefined`, where there is no value or it is still loading.
 *
 * ```js
 * html`<p>${watch('cart.total', (total = 0) => total.toFixed(2))}</p>`
 * ```
 */
export function watch<
  T = Unnamed,
  const P extends Path = string,
  S extends StoreOption['store'] = undefined,
>(
  path: AdapterPath<T, P, S>,
  format?: Format<Formatted<T, P, S>>,
  options?: AdapterOptions<S>,
): DirectiveResult;
export function watch(path: Path, options: StoreOption): DirectiveResult;
export function watch(
  path: Path,
  second?: Format | StoreOption,
  third?: StoreOption,
): DirectiveResult {
  const [format, options] =
    typeof second === 'function' ? [second, third] : [undefined, second ?? third];
  return directive(WatchDirective)(resolveStore(options?.store), parsePath(path), format);
}
