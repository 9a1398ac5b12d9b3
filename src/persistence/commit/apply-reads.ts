import type { StateError } from '../../errors.js';
import { setKey, type Draft } from '../../tree/draft.js';
import { equal } from '../../tree/equal.js';
import { withDefaults } from '../../tree/merge.js';
import type { ExactPatch } from '../../tree/patch.js';
import type { Entry } from '../key-state.js';
import { flesh } from '../log/format.js';
import type { Host } from '../host.js';
import type { Fetched } from '../log/log.js';
import { Part, type Outbox } from './outbox.js';
import { rebase, withoutPending } from './rebase.js';

/** Brings what one transaction read into memory: `take` for each key, then `apply`. */
export class Intake {
  readonly #host: Host;
  readonly #outbox: Outbox;
  readonly #loaded = new Set<Entry>();
  readonly #reloaded = new Set<Entry>();
  readonly #changed = new Set<Entry>();
  /** Changed keys whose memory equals their old base, so that the patches apply as they are. */
  readonly #patched = new Map<Entry, ExactPatch[]>();

  constructor(host: Host, outbox: Outbox) {
    this.#host = host;
    this.#outbox = outbox;
  }

  /** Without `canWrite`, a key that needs migrating stays loading: steps run under the lock. */
  take(entry: Entry, fetched: Fetched | undefined, canWrite: boolean): void {
    try {
      const { base, isSaved, state, log } = entry;
      entry.mayBeWiped = false;
      const news = fetched && log.absorb(fetched);
      if (state === 'loading' ? entry.needsMigration && !canWrite : !news) return;
      if (news === 'wiped') {
        entry.repair = { value: base };
        entry.isWiped = true;
        return;
      }
      const hasExpired = entry.settle(this.#host.defaultOf(entry.key));

      const isFirstLoad = state === 'loading' && !entry.isReload;
      if (isFirstLoad || hasExpired) this.#fill(entry);
      if (state === 'loading') {
        entry.state = 'ready';
        (isFirstLoad ? this.#loaded : this.#reloaded).add(entry);
      } else if (
        Array.isArray(news) &&
        isSaved &&
        entry.isSaved &&
        !entry.declaration.exclude.length
      ) {
        this.#patched.set(entry, news);
      } else {
        this.#changed.add(entry);
      }
    } catch (error) {
      this.fail(entry, error as StateError);
    }
  }

  /** The key cannot be read, so nothing may be written to it either. */
  fail(entry: Entry, error: StateError): void {
    const writes = this.#outbox.touching(new Set([entry]));
    if (!writes.length && !this.#host.isAwaited(entry.key)) this.#host.report(error);
    if (writes.length) {
      const value = withoutPending(entry, this.#outbox, this.#host.root);
      this.#host.change({ origin: 'storage' }, (draft) => setKey(draft, entry.key, value));
    }
    entry.forget();
    entry.state = 'failed';
    entry.error = error;
    for (const write of writes) {
      this.#outbox.finish(write, error);
      for (const part of write.parts) this.#changed.add(part.entry);
    }
  }

  apply(): void {
    const outbox = this.#outbox;
    const host = this.#host;
    const changed = [...this.#changed].filter((entry) => entry.hasBase);
    if (this.#loaded.size) {
      host.change({ origin: 'storage' }, (draft) => rebase(this.#loaded, outbox, draft));
    }
    if (this.#reloaded.size) {
      host.change({ origin: 'storage', quiet: true }, (draft) =>
        rebase(this.#reloaded, outbox, draft),
      );
    }
    if (!changed.length && !this.#patched.size) return;
    // One change for all keys, so that another tab's batch is heard as one.
    host.change({ origin: 'remote' }, (draft) => {
      for (const [{ key }, patches] of this.#patched) {
        for (const patch of patches) draft.apply(flesh(draft.root, key, patch));
      }
      rebase(changed, outbox, draft);
    });
  }

  /**
   * Gives a key its fallback and defaults where it lacks them. That is a write like any other, so
   * it gives way if another tab stores a value first.
   */
  #fill(entry: Entry): void {
    const { key, fallback, base } = entry;
    const defaults = this.#host.defaultOf(key);
    const filled = (value: unknown): unknown =>
      withDefaults(value === undefined ? fallback : value, defaults);
    entry.fallback = undefined;
    if (equal(base, filled(base))) return;

    const run = (draft: Draft): void => setKey(draft, key, filled(draft.root[key]));
    this.#outbox.addFirst({
      parts: [new Part(entry, { path: [key], access: 'fill', run })],
      job: { resolve() {}, reject: (error) => this.#host.report(error) },
    });
  }
}
