import { StateError } from '../../src/errors.js';
import {
  SCOPE,
  type Address,
  type Owned,
  type Place,
  type Reader,
  type SharedContext,
  type SharedScope,
} from '../interop.js';
import { UNUSED } from '../../src/keep-shape.js';
import type { Segments } from '../../src/path/segments.js';
import { Rank } from '../reactivity/queue.js';
import { Signal } from '../reactivity/signal.js';
import { readStore } from '../reactivity/store-signal.js';

/** The ranks between one scope and the next are for the stages of a repeat. */
const RANKS_PER_SCOPE = 4;

export type Scoped = Node & { [SCOPE]?: Scope };

/** A region of bound markup, and the names that it sees. Subclasses add names: aliases and rows. */
export class Scope extends Signal implements SharedScope {
  readonly parent: Scope | undefined;
  readonly host: SharedContext;
  readonly rank: number;
  owned: Owned | undefined = undefined;
  /** False once its bindings are gone. */
  alive = true;

  constructor(parent: Scope | undefined, host: SharedContext, value?: unknown, rank?: number) {
    super(value);
    this.parent = parent;
    this.host = host;
    this.rank = rank ?? (parent ? parent.rank + RANKS_PER_SCOPE : Rank.CONTENT);
  }

  /** The nearest scope that gives `name` a meaning. */
  find(name: string): Scope | undefined {
    return this.parent?.find(name);
  }

  /** Where `path` leads, given that this scope has its name. */
  placeOwn?(path: Segments, reader: Reader | undefined): Place | undefined;

  /** The address of `path` at this moment, given that this scope is a row and has its name. */
  addressOwn?(path: Segments): Address | undefined;

  /** Reads `path`, given that this scope has its name. */
  readOwn(path: Segments, reader: Reader | undefined, compared?: unknown): unknown {
    return readPlace(this.placeOwn!(path, reader), reader, compared);
  }

  onDispose(dispose: () => unknown): void {
    this.owned = { nextOwned: this.owned, dispose };
  }

  /** Ends every binding. The nodes stay as they are. */
  dispose(): void {
    this.alive = false;
    for (let owned = this.owned; owned; owned = owned.nextOwned) owned.dispose();
    this.owned = undefined;
  }
}

/** The scope of the specimens that are given to `keepShape`. */
export const SPECIMEN_SCOPE = new Scope(undefined, UNUSED);

/** The inside of a state element, where `names` stand for its `key`. */
export class AliasScope extends Scope {
  readonly #names: readonly string[];

  constructor(parent: Scope, names: readonly string[]) {
    super(parent, parent.host);
    this.#names = names;
  }

  override find(name: string): Scope | undefined {
    return this.#names.includes(name) ? this : super.find(name);
  }

  override placeOwn(path: Segments, reader: Reader | undefined): Place | undefined {
    const place = this.host.place.get(reader);
    return place && below(place, path);
  }
}

/** `base`, extended by all of `path` but its first segment, which is the alias of `base`. */
export function below<T extends Address>(base: T, path: Segments): T {
  return { ...base, path: [...base.path, ...path.slice(1)] };
}

/** Resolves the name that `path` starts with. An alias whose element has no key leads nowhere. */
export function placeOf(scope: SharedScope, path: Segments, reader?: Reader): Place | undefined {
  const owner = scope.find(path[0]);
  return owner ? owner.placeOwn!(path, reader) : { store: scope.host.store, path };
}

export function readPlace(
  place: Place | undefined,
  reader: Reader | undefined,
  compared?: unknown,
): unknown {
  if (place?.row) return place.row.readOwn(place.path, reader, compared);
  return place && readStore(place.store, place.path, reader, compared);
}

/** The address of `place` at this moment, if it has one. In a row it is by identity. */
export function addressIfAny(place: Place | undefined): Address | undefined {
  return place?.row ? place.row.addressOwn?.(place.path) : place;
}

export function addressOf(place: Place | undefined): Address {
  const address = addressIfAny(place);
  if (address) return address;
  if (!place) throw new StateError('path', 'The alias stands for nothing. Give its element a key.');
  const problem = `"${place.path[0]}" is not in the store: it is computed, or has been removed.`;
  throw new StateError('readonly', `${problem} To edit items, repeat a path and use a filter.`);
}
