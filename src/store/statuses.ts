import { formatPath } from '../path/format.js';
import type { Segments } from '../path/segments.js';
import type { Progress } from '../interop.js';
import type { Notifier } from './notifier.js';
import type { Scheduler } from './scheduler.js';
import type { Status, Unsubscribe } from './types.js';

/** A field that is absent counts as false, so its first appearance is no change. */
function isSame(a: Status, b: Status): boolean {
  const fields = Object.keys(a) as (keyof Status)[];
  return fields.every((field) => (a[field] ?? false) === (b[field] ?? false));
}

/** The status of paths: their key's, plus what add-ons add. It tells listeners of changes. */
export class Statuses {
  readonly #scheduler: Scheduler;
  readonly #notifier: Notifier;
  /** By path, and then by source. */
  readonly #progress = new Map<string, Map<unknown, Progress>>();
  /** By key. Each function calls one listener if the status of that listener's path has changed. */
  readonly #checks = new Map<string, Set<() => void>>();

  constructor(notifier: Notifier, scheduler: Scheduler) {
    this.#notifier = notifier;
    this.#scheduler = scheduler;
  }

  get(path: Segments): Status {
    const status = this.#scheduler.status(path[0]);
    for (let depth = path.length; depth && this.#progress.size; depth--) {
      const sources = this.#progress.get(formatPath(path.slice(0, depth)));
      for (const { loading, error, stale } of sources?.values() ?? []) {
        status.loading ||= loading;
        status.error ??= error;
        if (stale !== undefined) status.stale ||= stale;
      }
    }
    return status;
  }

  setProgress(path: Segments, progress: Progress | undefined, source?: unknown): void {
    const text = formatPath(path);
    const sources = this.#progress.get(text) ?? new Map<unknown, Progress>();
    if (progress) this.#progress.set(text, sources.set(source, progress));
    else if (sources.delete(source) && !sources.size) this.#progress.delete(text);
    this.refresh(path[0]);
  }

  listen(path: Segments, listener: (status: Status) => void): Unsubscribe {
    const [key] = path;
    const checks = this.#checks.get(key) ?? new Set();
    let last = this.get(path);
    const check = (): void => {
      const status = this.get(path);
      if (isSame(status, last)) return;
      last = status;
      this.#notifier.send(() => checks.has(check) && listener(status));
    };
    this.#checks.set(key, checks.add(check));
    return () => {
      if (checks.delete(check) && !checks.size) this.#checks.delete(key);
    };
  }

  /** Call when the status of `key` may have changed. */
  refresh(key: string): void {
    const checks = this.#checks.get(key);
    if (checks) this.#notifier.pauseDuring(() => checks.forEach((check) => check()));
  }

  clear(): void {
    for (const checks of this.#checks.values()) checks.clear();
    this.#checks.clear();
  }
}
