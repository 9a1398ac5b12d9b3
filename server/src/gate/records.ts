import type { Layer, Node } from '../../../src/sync/document/node.js';
import { project } from '../../../src/sync/document/project.js';
import type { RefusedRecord } from '../../../src/sync/protocol.js';
import { equal } from '../../../src/tree/equal.js';
import type { KeyDocument } from '../log/key-document.js';
import { scratchTree } from './cells.js';
import { isSame, revert, type CellChange } from './changes.js';

// A record is an item or a field of a key, or the key itself where that is a single value or changes
// its kind. This finds the records that an update changes, and reads only their cells.

/** Gives the reason for which a record's change is refused, if it is. `segment` is `''` for the key. */
export type Judge = (segment: string, before: unknown, after: unknown) => string | undefined;

type Side = 'before' | 'after';
const LAYERS: readonly Layer[] = ['values', 'defaults'];

/** The root's own cell has the segment `''`. A name that does not start with a slash is its own. */
function segmentOf(name: string): string {
  const end = name.indexOf('/', 1);
  return name.slice(0, end < 0 ? undefined : end).replace(/^\/(?=.)/s, '');
}

/** The names of each record's cells. It is made when a document is first validated. */
const indexes = new WeakMap<KeyDocument, Map<string, Set<string>>>();

function addTo(index: Map<string, Set<string>>, names: Iterable<unknown>): void {
  for (const name of names) {
    if (typeof name !== 'string') continue;
    const segment = segmentOf(name);
    if (!index.get(segment)?.add(name)) index.set(segment, new Set([name]));
  }
}

function indexOf(document: KeyDocument): Map<string, Set<string>> {
  const known = indexes.get(document);
  if (known) return known;
  const index = new Map<string, Set<string>>();
  for (const map of Object.values(document.maps)) {
    addTo(index, map.keys());
    map.observe(({ keysChanged }) => addTo(index, keysChanged));
  }
  indexes.set(document, index);
  return index;
}

class Review {
  readonly #document: KeyDocument;
  readonly #judge: Judge;
  readonly #index: Map<string, Set<string>>;
  readonly #changes = {
    values: new Map<string, CellChange>(),
    defaults: new Map<string, CellChange>(),
  };
  /** The changes that make a difference, by record. */
  readonly #records = new Map<string, CellChange[]>();

  constructor(document: KeyDocument, changes: readonly CellChange[], judge: Judge) {
    this.#document = document;
    this.#judge = judge;
    this.#index = indexOf(document);
    addTo(
      this.#index,
      changes.map(({ name }) => name),
    );
    for (const change of changes) {
      this.#changes[change.layer].set(change.name, change);
      if (isSame(change.before, change.after)) continue;
      const segment = segmentOf(change.name);
      if (!this.#records.get(segment)?.push(change)) this.#records.set(segment, [change]);
    }
  }

  run(): RefusedRecord[] {
    if (!this.#records.size) return [];
    const [before, after] = [this.#show('before', []).cell, this.#show('after', []).cell];
    if (after?.kind === 'leaf' || (before && before.kind !== after?.kind)) return this.#whole();
    // A new container, or a list that names other defaults, can show or hide any record.
    return this.#eachRecord(!equal(before, after));
  }

  #whole(): RefusedRecord[] {
    const segments = [...this.#index.keys()];
    const [before, after] = [this.#show('before', segments), this.#show('after', segments)];
    const message = this.#judge('', before.value, after.value);
    if (message === undefined) return [];
    for (const changes of this.#records.values()) changes.forEach(revert);
    return equal(before.value, after.value) ? [] : [{ cell: '', message }];
  }

  #eachRecord(hasNewRoot: boolean): RefusedRecord[] {
    const refused: RefusedRecord[] = [];
    for (const segment of (hasNewRoot ? this.#index : this.#records).keys()) {
      if (!segment) continue;
      const changes = this.#records.get(segment) ?? [];
      const [before, after] = [this.#record('before', segment), this.#record('after', segment)];
      const hasChanged =
        !equal(before?.value, after?.value) || before?.position !== after?.position;
      if (!changes.length && !hasChanged) continue;
      // What is written below a hidden record would show later, under the name of whoever restores that.
      const message = before || after ? this.#judge(segment, before?.value, after?.value) : '';
      if (message === undefined) continue;
      changes.forEach(revert);
      if (hasChanged) refused.push({ cell: `/${segment}`, message });
      if (hasNewRoot && !equal(before?.value, this.#record('after', segment)?.value)) {
        // The root's cell has changed this record. Without it, the others may be different too.
        this.#records.get('')?.forEach(revert);
        return [...refused, ...this.#eachRecord(false)];
      }
    }
    return refused;
  }

  #record(side: Side, segment: string): Node | undefined {
    const node = this.#show(side, [segment]).children?.get(segment);
    return node?.isShown ? node : undefined;
  }

  /** The key as it would be with only these records. */
  #show(side: Side, segments: readonly string[]): Node {
    const tree = scratchTree();
    for (const segment of ['', ...segments]) {
      for (const name of this.#index.get(segment) ?? []) {
        for (const layer of LAYERS) {
          const change = this.#changes[layer].get(name);
          const raw = change ? change[side]?.raw : this.#document.maps[layer].get(name);
          if (raw !== undefined) tree.take(layer, name, true, raw);
        }
      }
    }
    project(tree.root);
    return tree.root;
  }
}

/** Asks `judge` about each record that `changes` touch, and reverts the changes of those it refuses. */
export function reviewRecords(
  document: KeyDocument,
  changes: readonly CellChange[],
  judge: Judge,
): RefusedRecord[] {
  return new Review(document, changes, judge).run();
}
