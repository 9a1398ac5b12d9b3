import type { Segment } from '../path/segments.js';
import type { Defaults } from '../store/defaults.js';
import type { Declaration } from '../store/persist-options.js';
import type { Patch } from '../tree/patch.js';
import type { Moment, Reading } from './log/replay.js';
import type { DeclaredKey, Option } from './option.js';

/** A key with the options that apply to it. Each method runs one hook of all of them, in order. */
export class KeyWithOptions implements DeclaredKey {
  readonly name: string;
  declaration: Declaration;
  options: readonly Option[];
  readonly #defaults: Defaults;

  constructor(
    name: string,
    declaration: Declaration,
    options: readonly Option[],
    defaults: Defaults,
  ) {
    this.name = name;
    this.declaration = declaration;
    this.options = options;
    this.#defaults = defaults;
  }

  get defaults(): unknown {
    return this.storable(this.#defaults.at([this.name]));
  }

  /** Whether some part of its value may never be stored. */
  get isFiltered(): boolean {
    return this.options.some((option) => option.storable);
  }

  get isTimed(): boolean {
    return this.options.some((option) => option.isTimed);
  }

  get privateLogs(): Option['privateLogs'] {
    return this.options.find((option) => option.privateLogs)?.privateLogs;
  }

  get isPrivate(): boolean {
    return !!this.privateLogs;
  }

  advance(reading: Reading, to: Moment): Reading {
    for (const option of this.options) reading = option.advance?.(reading, to, this) ?? reading;
    return reading;
  }

  current(stored: Reading): Reading {
    const reading = this.advance(stored, { time: Date.now(), version: this.declaration.version });
    return { ...reading, value: this.storable(reading.value) };
  }

  storable(value: unknown): unknown {
    for (const option of this.options) if (option.storable) value = option.storable(value, this);
    return value;
  }

  /** What may be stored of patches to the key, with paths that start below it. */
  storablePatches<S extends Segment>(patches: readonly Patch<S>[]): Patch<S>[] {
    let storable = patches.map((patch): Patch<S> => ({ ...patch, path: patch.path.slice(1) }));
    for (const { storablePatch } of this.options) {
      if (storablePatch) storable = storable.flatMap((patch) => storablePatch(patch, this) ?? []);
    }
    return storable;
  }

  withUnstored(value: unknown, memory: unknown): unknown {
    for (const option of this.options) {
      if (option.withUnstored) value = option.withUnstored(value, memory, this);
    }
    return value;
  }
}
