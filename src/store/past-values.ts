import type { Segments } from '../path/segments.js';
import { applyAll } from '../tree/apply.js';
import { valueAt } from '../tree/lookup.js';
import { freeze, type Fields } from '../tree/nodes.js';
import { invertAll, type ExactPatch } from '../tree/patch.js';

/** A journal ends after this many patches, which bounds what an unread result keeps in memory. */
const MAX_PATCHES = 5000;

/** The patches that one key has had since some moment. */
interface Journal {
  readonly patches: ExactPatch[];
  /** The key with its value when the journal ended. */
  end?: Fields;
}

/**
 * Gives a value of the past on demand. Handing a value out freezes it, and the next write must then
 * copy it. `merge` resolves with an object that may be huge and that few callers look at, so its
 * result is only worked out when it is read, by taking back the patches that came after it.
 */
export class PastValues {
  readonly #root: Fields;
  readonly #journals = new Map<string, Journal>();

  constructor(root: Fields) {
    this.#root = root;
  }

  hasJournal(key: string): boolean {
    return this.#journals.size > 0 && this.#journals.has(key);
  }

  /** A function that gives the value which stands at `path` now. */
  capture(path: Segments): () => unknown {
    const [key] = path;
    const journal = this.#journals.get(key) ?? { patches: [] };
    this.#journals.set(key, journal);
    const start = journal.patches.length;
    return () => {
      const later = invertAll(freeze(journal.patches.slice(start)));
      const root = journal.end ?? this.#snapshot(key);
      return freeze(valueAt(applyAll(root, later), path));
    };
  }

  /** Call after each patch that is applied to the root. */
  record(patch: ExactPatch): void {
    const key = patch.path[0] as string;
    const journal = this.#journals.size ? this.#journals.get(key) : undefined;
    if (journal && journal.patches.push(patch) >= MAX_PATCHES) this.endJournal(key);
  }

  /** Call before a key changes in any way but by a patch. */
  endJournal(key: string): void {
    const journal = this.#journals.get(key);
    if (journal) journal.end = this.#snapshot(key);
    this.#journals.delete(key);
  }

  #snapshot(key: string): Fields {
    return freeze({ [key]: this.#root[key] });
  }
}
