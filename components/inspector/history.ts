import { internalsOf } from '../../src/interop.js';
import type { Change, UntypedStore } from '../../src/store/types.js';
import { childOf } from '../../src/tree/nodes.js';
import type { Patch } from '../../src/tree/patch.js';
import { revert } from '../../src/tree/tolerant.js';

/** How many changes are kept. */
const LIMIT = 200;

/** The label of the writes that stepping makes. They are not recorded as entries. */
const STEP = '<state-inspector>';

/** One operation or batch. */
export interface HistoryEntry {
  readonly change: Change;
  readonly time: number;
  /** The patches that stepping over this entry reverses. Empty for loads and read-only keys. */
  patches: readonly Patch[];
  undone: boolean;
}

/** The latest changes of a store, and the means to step back and forward through them. */
export class ChangeHistory {
  /** Oldest first. */
  readonly entries: HistoryEntry[] = [];
  readonly #store: UntypedStore;
  /** The steps back that can still be taken forward again, the latest last. */
  #undone: HistoryEntry[] = [];

  constructor(store: UntypedStore) {
    this.#store = store;
  }

  /** The entry that a step back would take back. */
  get previous(): HistoryEntry | undefined {
    return this.entries.findLast(({ undone, patches }) => !undone && patches.length);
  }

  /** The entry that a step forward would bring back. */
  get next(): HistoryEntry | undefined {
    return this.#undone.at(-1);
  }

  record(change: Change): void {
    if (change.label === STEP) return;
    const { isClaimed } = internalsOf(this.#store);
    const patches =
      change.origin === 'storage'
        ? []
        : change.patches.filter(({ path }) => !isClaimed(path[0] as string));
    if (patches.length) this.#undone = [];
    this.entries.push({ change, patches, time: Date.now(), undone: false });
    if (this.entries.length > LIMIT) this.entries.shift();
  }

  async back(): Promise<void> {
    const entry = this.previous;
    if (!entry) return;
    this.#undone.push(entry);
    await this.#flip(entry);
  }

  async forward(): Promise<void> {
    const entry = this.#undone.pop();
    if (entry) await this.#flip(entry);
  }

  /** Takes back an entry's patches with real writes. What others wrote since stays. */
  async #flip(entry: HistoryEntry): Promise<void> {
    entry.undone = !entry.undone;
    const internals = internalsOf(this.#store);
    const { patches } = entry;
    const applied = new Map<string, Patch[]>();
    const flipKey = (key: string, value: unknown): unknown => {
      const own = patches.filter(({ path }) => path[0] === key);
      const [root, made] = revert({ [key]: value }, own, true);
      applied.set(key, made);
      entry.patches = [...applied.values()].flat();
      return childOf(root, key);
    };
    const keys = new Set(patches.map(({ path }) => path[0] as string));
    await internals.labelled(STEP, () =>
      this.#store.batch(() => {
        for (const key of keys) internals.transform([key], (value) => flipKey(key, value));
      }),
    );
  }
}
