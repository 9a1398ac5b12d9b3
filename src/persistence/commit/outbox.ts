import type { StateError } from '../../errors.js';
import type { Segment } from '../../path/segments.js';
import type { Draft } from '../../tree/draft.js';
import { runOperation, type Transaction, type Operation } from '../../store/transaction.js';
import { patchByIdentity } from '../../tree/lookup.js';
import type { Fields } from '../../tree/nodes.js';
import type { ExactPatch, Patch } from '../../tree/patch.js';
import { storageError } from '../database/connection.js';
import type { Entry } from '../key-state.js';
import { storablePart } from '../options/exclude.js';

/** One operation on a persisted key. It stands between that and the draft, to note its patches. */
export class Part implements Draft {
  readonly entry: Entry;
  /** Those of its latest run. */
  patches: ExactPatch[] = [];
  /** The same, with items named by id: for a parting record, whose base is not known. */
  loosePatches: Patch[] = [];
  readonly operation: Operation;
  #draft!: Draft;

  constructor(entry: Entry, operation: Operation) {
    this.entry = entry;
    this.operation = operation;
  }

  get root(): Fields {
    return this.#draft.root;
  }

  get changesDisk(): boolean {
    const { patches, entry } = this;
    return (entry.declaration.exclude.length ? this.storable(patches) : patches).length > 0;
  }

  run(draft: Draft): void {
    this.#draft = draft;
    this.patches.length = this.loosePatches.length = 0;
    runOperation(this.operation, this);
  }

  apply(patch: ExactPatch): void {
    this.patches.push(patch);
    this.loosePatches.push(patchByIdentity(this.root, patch));
    this.#draft.apply(patch);
  }

  /** `patches` relative to the key, and without what is excluded. */
  storable<S extends Segment>(patches: Patch<S>[]): Patch<S>[] {
    const { exclude } = this.entry.declaration;
    return patches.map((patch) => storablePart(patch, exclude)).filter((patch) => !!patch);
  }
}

/** A job that has changed memory and not yet disk. */
export interface Write {
  readonly job: Pick<Transaction, 'resolve' | 'reject'>;
  readonly parts: readonly Part[];
  /** It is in a transaction whose outcome is not known yet. */
  isSent?: boolean;
  /** A later write to one of its keys was sent before its own outcome was known. */
  isOvertaken?: boolean;
  /** Why it is not on disk, after a try. */
  error?: StateError;
}

/** The pending writes of a store, oldest first. */
export class Outbox {
  readonly writes = new Set<Write>();

  add(write: Write): void {
    this.writes.add(write);
    for (const { entry } of write.parts) entry.pending++;
  }

  /** Puts a write in front of all others. */
  addFirst(write: Write): void {
    const later = [...this.writes];
    this.writes.clear();
    this.add(write);
    for (const other of later) this.writes.add(other);
  }

  /** Takes a write out: it is on disk, or with `error` it never will be. */
  finish(write: Write, error?: StateError): void {
    if (!this.writes.delete(write)) return;
    for (const { entry } of write.parts) entry.pending--;
    write.error = error;
    if (error) write.job.reject(error);
    else write.job.resolve();
  }

  /** Marks writes as sent, and those that are still under way before them as overtaken. */
  overtake(writes: Write[], entries: Entry[]): void {
    for (const earlier of this.touching(new Set(entries))) earlier.isOvertaken ||= earlier.isSent;
    for (const write of writes) write.isSent = true;
  }

  /**
   * Takes back writes whose transaction has failed. One that was overtaken is given up for good, as
   * another try would put it behind a later write.
   */
  unsend(writes: Write[], cause: unknown): void {
    for (const write of writes) {
      write.isSent = false;
      if (!write.isOvertaken) continue;
      this.finish(write, storageError(write.parts[0]!.entry.key, cause));
      for (const { entry } of write.parts) entry.forget();
    }
  }

  /** Rejects a write with the error of its key. It stays pending, to be tried again. */
  fail(write: Write): void {
    write.job.reject((write.error = write.parts[0]!.entry.error!));
  }

  touching(entries: Pick<Set<Entry>, 'has'>): Write[] {
    return [...this.writes].filter(({ parts }) => parts.some(({ entry }) => entries.has(entry)));
  }

  /** The writes that can be committed with just `entries`, and without passing an earlier one. */
  within(entries: Iterable<Entry>): Write[] {
    const open = new Set(entries);
    return [...this.writes].filter(({ parts, isSent }) => {
      if (isSent) return false;
      if (parts.every(({ entry }) => open.has(entry))) return true;
      for (const { entry } of parts) open.delete(entry);
      return false;
    });
  }

  /**
   * Sorts entries into groups that must be saved together because batches tie them. A group that
   * could not be saved is set apart, so that the others go on saving.
   */
  sort(entries: Iterable<Entry>): { healthy: Entry[][]; stuck: Entry[][] } {
    const tied = new Map<Entry, Entry[]>();
    for (const { parts } of this.writes) {
      if (parts.length < 2) continue;
      const groups = new Set(parts.map(({ entry }) => tied.get(entry) ?? entry));
      const group = [...new Set([...groups].flat())];
      for (const entry of group) tied.set(entry, group);
    }
    const groups = [...new Set(Array.from(entries, (entry) => tied.get(entry) ?? [entry]))];
    const isStuck = (group: Entry[]): boolean => group.some((entry) => entry.isStuck);
    return { healthy: groups.filter((group) => !isStuck(group)), stuck: groups.filter(isStuck) };
  }
}

/** The patches of `writes`, gathered by entry. */
export function patchesByEntry<P>(writes: Write[], pick: (part: Part) => P[]): Map<Entry, P[]> {
  const gathered = new Map<Entry, P[]>();
  for (const { parts } of writes) {
    for (const part of parts) {
      let patches = gathered.get(part.entry);
      if (!patches) gathered.set(part.entry, (patches = []));
      for (const patch of pick(part)) patches.push(patch);
    }
  }
  return gathered;
}
