import type { Link, Reader, SharedSignal } from '../interop.js';
import type { Segment } from '../../src/path/segments.js';
import { readMembers } from '../expression/members.js';

const WHOLE: readonly Segment[] = [];

/** An immutable value whose readers are woken only where the part that they read is replaced. */
export class Signal<T = unknown> implements SharedSignal<T> {
  value: T;
  readers: Link | undefined = undefined;

  constructor(value: T) {
    this.value = value;
  }

  /** The whole value. */
  get(reader: Reader | undefined, compared?: unknown): T {
    if (reader) this.link(WHOLE, reader, compared);
    return this.value;
  }

  /** One field of the value. */
  field<Name extends keyof T & string>(name: Name, reader: Reader | undefined): T[Name] {
    if (reader) this.link(['', name], reader, undefined);
    return this.value[name];
  }

  /**
   * Reads `path`, whose first segment stands for the value itself. With `compared`, the reader is
   * only woken when that part becomes, or stops being, this very value.
   */
  read(path: readonly Segment[], reader: Reader | undefined, compared?: unknown): unknown {
    if (reader) this.link(path, reader, compared);
    return readMembers(this.value, path);
  }

  set(value: T): void {
    const old = this.value;
    if (Object.is(old, value)) return;
    this.value = value;
    let path: readonly Segment[] | undefined;
    let before: unknown;
    let after: unknown;
    for (let link = this.readers; link; link = link.next) {
      const { compared } = link;
      // The rows of a list share one path object, so its value is looked up once for all of them.
      if (link.path !== path) {
        path = link.path;
        before = readMembers(old, path);
        after = readMembers(value, path);
      }
      const same =
        compared === undefined
          ? Object.is(before, after)
          : (before === compared) === (after === compared);
      if (!same) link.reader.wake();
    }
  }

  /** Called when the last reader has left. */
  unread(): void {}

  private link(path: readonly Segment[], reader: Reader, compared: unknown): void {
    const next = this.readers;
    // A repeated read, as by a `filter` callback for every item, needs no second link.
    if (next?.reader === reader && next.path === path && next.compared === compared) return;
    const sibling = reader.links;
    const link = { source: this, reader, path, compared, sibling, previous: undefined, next };
    if (next) next.previous = link;
    this.readers = reader.links = link;
  }
}

/** Takes `reader` off every signal that it read. */
export function unlink(reader: Reader): void {
  for (let link = reader.links; link; link = link.sibling) {
    const { source, previous, next } = link;
    if (next) next.previous = previous;
    if (previous) previous.next = next;
    else source.readers = next;
    if (!source.readers) source.unread();
  }
  reader.links = undefined;
}
