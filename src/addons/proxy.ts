import {
  formatPath,
  frozenCopy,
  hooksOf,
  isPlainObject,
  mutableCopy,
  parsePath,
  pathByIdentity,
  resolveStore,
  StateError,
  type Path,
  type Segment,
  type Segments,
  type Store,
  type StoreOption,
} from '../plugin.js';

/** The methods that change a list. Each call is one operation. */
const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;

type Container = Record<string, unknown> | unknown[];

function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isPlainObject(value);
}

/** Stands for one object or list in the store. */
class LiveNode implements ProxyHandler<Container> {
  readonly proxy: Container;
  readonly #store: Store;
  readonly #path: Segments;
  /** The views below this one, by the text of their segment, so that `a.b === a.b`. */
  readonly #children = new Map<string, LiveNode>();
  /** What it stood for when last read. */
  #last: Container;
  /** Something else has taken its place. It keeps its last value, as a plain object would. */
  #replaced = false;

  constructor(store: Store, path: Segments, value: Container) {
    this.#store = store;
    this.#path = path;
    this.#last = value;
    this.proxy = new Proxy(Array.isArray(value) ? [] : {}, this);
  }

  get(_: Container, name: string | symbol): unknown {
    // Promises look for `then` on whatever they are resolved with, loaded or not.
    if (name === 'then' && !this.#isReady()) return undefined;
    const value = this.#value();
    if (typeof name === 'symbol' || !Object.hasOwn(value, name)) {
      if (Array.isArray(value) && MUTATORS.test(String(name))) {
        return (...args: unknown[]) => this.#mutate(name as 'push', args);
      }
      return name === '__proto__' ? undefined : Reflect.get(value, name);
    }
    const child = Reflect.get(value, name) as unknown;
    if (!isContainer(child) || this.#replaced) return child;
    const segment = segmentOf(value, name);
    const text = formatPath([segment]);
    let view = this.#children.get(text);
    if (!view || Array.isArray(view.proxy) !== Array.isArray(child)) {
      this.#children.set(text, (view = new LiveNode(this.#store, [...this.#path, segment], child)));
    }
    view.#last = child;
    return view.proxy;
  }

  set(_: Container, name: string | symbol, next: unknown): boolean {
    if (typeof name === 'symbol') return false;
    const value = this.#writable();
    if (Array.isArray(value) && name === 'length') {
      this.#mutate('splice', [next]);
      return true;
    }
    const path = parsePath([...this.#path, name]);
    const copy = frozenCopy(next, path);
    const text = formatPath([segmentOf(value, name)]);
    if (this.#children.get(text)?.proxy !== next) this.#release(text);
    this.#send(this.#store.write(path, copy));
    return true;
  }

  deleteProperty(target: Container, name: string | symbol): boolean {
    return this.set(target, name, undefined);
  }

  has(_: Container, name: string | symbol): boolean {
    return name in this.#value();
  }

  ownKeys(): (string | symbol)[] {
    return Reflect.ownKeys(this.#value());
  }

  getOwnPropertyDescriptor(target: Container, name: string): PropertyDescriptor | undefined {
    const field = Object.getOwnPropertyDescriptor(this.#value(), name);
    const configurable = !Object.hasOwn(target, name);
    return field && { ...field, writable: true, configurable };
  }

  // These have no meaning for stored data, and would change the empty target instead.
  defineProperty = (): boolean => false;
  setPrototypeOf = (): boolean => false;
  preventExtensions = (): boolean => false;

  #isReady(): boolean {
    return hooksOf(this.#store).readiness(this.#path[0]) === true;
  }

  #value(): Container {
    if (this.#replaced) return this.#last;
    const value = this.#store.peek<unknown>(this.#path);
    const readiness = hooksOf(this.#store).readiness(this.#path[0]);
    if (readiness !== true) {
      throw readiness || this.#fault('storage', `is not in memory. Await read() of it first`);
    }
    if (isContainer(value)) return (this.#last = value);
    if (value !== undefined && value !== null) {
      throw this.#fault('value', 'is not an object or a list. Make a proxy of its parent');
    }
    // An item that has left its list is still read, as in a swap through a variable.
    if (typeof this.#path.at(-1) === 'object') return this.#last;
    return Array.isArray(this.proxy) ? [] : {};
  }

  #writable(): Container {
    if (!this.#replaced) return this.#value();
    throw this.#fault('path', 'was replaced or moved since it was read. Read it again');
  }

  #mutate(method: 'push' | 'splice', given: unknown[]): unknown {
    const list = [...(this.#writable() as unknown[])];
    const args = given.map((arg) =>
      typeof arg === 'function' && (method as string) === 'sort'
        ? arg
        : frozenCopy(arg, this.#path),
    );
    const run = (items: unknown[]): unknown => Reflect.apply(list[method], items, args);
    const result = run(list);
    if (method === 'push') {
      this.#send(this.#store.add(this.#path, ...args));
    } else {
      // Views by id follow their items. Those by position would now stand for other items.
      for (const [text, view] of this.#children) {
        if (typeof view.#path.at(-1) !== 'object') this.#release(text);
      }
      this.#send(this.#store.update(this.#path, (items = []) => (run(items), items)));
    }
    // Items that were taken out are the caller's now, to change and to put elsewhere.
    return result === list ? this.proxy : mutableCopy(result);
  }

  /** Cuts a child, and all below it, loose from the store. */
  #release(text: string): void {
    const view = this.#children.get(text);
    if (!view) return;
    this.#children.delete(text);
    view.#last = (this.#store.peek(view.#path) as Container | undefined) ?? view.#last;
    view.#replaced = true;
    for (const below of view.#children.keys()) view.#release(below);
  }

  /** An assignment has no promise to reject. */
  #send(written: Promise<unknown>): void {
    written.catch((error: StateError) => hooksOf(this.#store).report(error));
  }

  #fault(code: 'storage' | 'value' | 'path', problem: string): StateError {
    const path = formatPath(this.#path);
    return new StateError(code, `The proxy's "${path}" ${problem}.`, { path });
  }
}

/** A list item goes by its id where it can, so that its view survives a reorder. */
function segmentOf(parent: Container, name: string): Segment {
  return pathByIdentity<Segment[]>(parent, [name])[0]!;
}

/**
 * The object or list at `path` as a live view, on which `state.count++` and `state.list.push(x)`
 * are writes. Its key must be in memory when it is used.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- without a `T`, the value has no known type
export function proxy<T extends object = any>(path: Path, options: StoreOption = {}): T {
  const store = resolveStore(options.store);
  const segments = parsePath(path);
  const value = store.peek<unknown>(segments);
  return new LiveNode(store, segments, isContainer(value) ? value : {}).proxy as T;
}
