import { attempt, fromText, TAGGED, toText } from '../web-storage.js';
import type { UnloadRecord } from './record.js';

/** localStorage is small and shared with the page, so larger records get no spare. */
const MAX_LENGTH = 500_000;

/**
 * Spares of unload records, in localStorage. A browser drops a transaction that is still waiting
 * for its turn when the page goes, while localStorage takes a value at once.
 */
export class Spares {
  /** Each release added a prefix, for the spares that the releases before it would misread. */
  readonly #prefixes: string[];

  constructor(databaseName: string) {
    this.#prefixes = ['parting', 'unload', 'spare'].map((word) => `${databaseName}:${word}:`);
  }

  /** Keeps a spare, if text can hold the record exactly. */
  keep(record: UnloadRecord): void {
    const text = toText(record, MAX_LENGTH);
    if (!text) return;
    const needsSecond = record.erased || /"\$(number|bigint|map|set)":/.test(text);
    const prefix = this.#prefixes[text.startsWith(TAGGED) ? 2 : needsSecond ? 1 : 0];
    attempt(() => localStorage.setItem(prefix + record.id, text));
  }

  drop({ id }: UnloadRecord): void {
    attempt(() => this.#prefixes.forEach((prefix) => localStorage.removeItem(prefix + id)));
  }

  has({ id }: UnloadRecord): boolean {
    return !!attempt(() => this.#prefixes.some((prefix) => localStorage.getItem(prefix + id)));
  }

  isSpare(name: string): boolean {
    return this.#prefixes.some((prefix) => name.startsWith(prefix));
  }

  /** Oldest first. */
  list(): UnloadRecord[] {
    const read = (name: string): UnloadRecord =>
      fromText(localStorage.getItem(name)!) as UnloadRecord;
    return (attempt(() => Object.keys(localStorage)) ?? [])
      .filter((name) => this.isSpare(name))
      .flatMap((name) => attempt(() => read(name)) ?? [])
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }
}
