import { followPath } from '../../src/api/follow.js';
import { internalsOf } from '../../src/interop.js';
import type { Link, Reader } from '../interop.js';
import { keepShape, UNUSED } from '../../src/keep-shape.js';
import { formatPath } from '../../src/path/format.js';
import type { Segments } from '../../src/path/segments.js';
import type { Status, Unsubscribe, UntypedStore } from '../../src/store/types.js';
import { memberOf } from '../expression/members.js';
import { beginPending } from './pending.js';
import { Rank, schedule, type Task } from './queue.js';
import { Signal, unlink } from './signal.js';

const tables = new WeakMap<UntypedStore, Map<string, StoreSignal<unknown>>>();

/** One subscription to a store, shared by all the bindings that read the same thing. */
abstract class StoreSignal<T> extends Signal<T> implements Task {
  readonly rank = Rank.STORE;
  queued = false;
  /** What to do when nobody reads it any more. */
  readonly stops: Unsubscribe[] = [];
  protected readonly store: UntypedStore;
  protected readonly path: Segments;

  constructor(store: UntypedStore, path: Segments) {
    super(undefined as T);
    this.store = store;
    this.path = path;
  }

  abstract subscribe(): void;

  /** Takes the present value from the store. */
  abstract refresh(): void;

  wake(): void {
    schedule(this);
  }

  /** The subscription ends only in the next render, as a binding that runs again reads it again. */
  override unread(): void {
    schedule(this);
  }

  run(): void {
    if (this.readers) this.refresh();
    else for (const stop of this.stops.splice(0)) stop();
  }
}

/** The status of a path. While that is loading, `settled()` waits. */
class StatusSignal extends StoreSignal<Status> {
  #release: (() => void) | undefined;

  subscribe(): void {
    const { store, path } = this;
    this.stops.push(
      followPath(store, path, undefined, () => this.wake()),
      () => this.#release?.(),
    );
  }

  refresh(): void {
    const status = internalsOf(this.store).statusOf(this.path);
    if (status.loading) {
      this.#release ??= beginPending();
    } else {
      this.#release?.();
      this.#release = undefined;
    }
    this.set(status);
  }
}

/** The value at a path. While that is missing, it reads the key's status, to tell readers to wait. */
class ValueSignal extends StoreSignal<unknown> implements Reader {
  links: Link | undefined = undefined;
  waiting = false;

  subscribe(): void {
    const stop = followPath(this.store, this.path, () => this.wake());
    this.stops.push(stop, () => unlink(this));
  }

  refresh(): void {
    const { store, path, waiting } = this;
    const value = peek(store, path);
    unlink(this);
    this.waiting = value === undefined && statusSignal(store, [path[0]]).field('loading', this);
    this.set(value);
    if (!waiting || this.waiting) return;
    for (let link = this.readers; link; link = link.next)
      if (link.reader.waiting) link.reader.wake();
  }
}

keepShape(new ValueSignal(UNUSED, UNUSED));

function signalOf<C extends StoreSignal<unknown>>(
  kind: new (store: UntypedStore, path: Segments) => C,
  store: UntypedStore,
  path: Segments,
  id: string,
): C {
  let signals = tables.get(store);
  if (!signals) tables.set(store, (signals = new Map()));
  let signal = signals.get(id);
  if (!signal) {
    signal = new kind(store, path);
    signal.subscribe();
    signal.refresh();
    signal.stops.push(() => signals.delete(id));
    signals.set(id, signal);
  }
  return signal as C;
}

/** The status of `path`. Read it at once: a signal that was never read is never released. */
export function statusSignal(store: UntypedStore, path: Segments): Signal<Status> {
  // The leading space keeps a status apart from the value of the same path.
  return signalOf(StatusSignal, store, path, ` ${formatPath(path)}`);
}

/** What is in memory at `path`. Unlike the store, this looks into leaves, as for `name.length`. */
export function peek(store: UntypedStore, path: Segments): unknown {
  const value = internalsOf(store).get(path);
  if (value !== undefined || path.length < 2) return value;
  return memberOf(peek(store, path.slice(0, -1) as unknown as Segments), path.at(-1)!);
}

/** The rows of a list read the same path object one after another, so its text is kept. */
let lastPath: Segments | undefined;
let lastText = '';

/** Reads from a store. A reader is woken by the next change; without one, the value is the latest. */
export function readStore(
  store: UntypedStore,
  path: Segments,
  reader: Reader | undefined,
  compared?: unknown,
): unknown {
  if (!reader) return peek(store, path);
  if (path !== lastPath) lastText = formatPath((lastPath = path));
  const signal = signalOf(ValueSignal, store, path, lastText);
  reader.waiting ||= signal.waiting;
  return signal.get(reader, compared);
}
