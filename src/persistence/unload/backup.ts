import { equal } from '../../tree/equal.js';
import type { UnloadRecord } from './record.js';
import { attempt, decode, encode } from './web-storage.js';

/** localStorage is small and shared with the page, so larger records get no backup. */
const MAX_LENGTH = 500_000;

/**
 * Backups of unload records, in localStorage. A browser drops a transaction that is still waiting
 * for its turn when the page goes, while localStorage takes a value at once.
 */
export class UnloadBackup {
  /** The first release looks under the first prefix. What it would misread goes under the second. */
  readonly prefixes: [string, string];

  constructor(databaseName: string) {
    this.prefixes = [`${databaseName}:parting:`, `${databaseName}:unload:`];
  }

  /** Keeps a copy, if JSON can hold the record exactly. */
  keep(record: UnloadRecord): void {
    attempt(() => {
      const text = JSON.stringify(record, encode);
      if (text.length > MAX_LENGTH || !equal(JSON.parse(text, decode), record)) return;
      const isNewer = record.erased || /"\$(number|bigint|map|set)":/.test(text);
      localStorage.setItem(this.prefixes[isNewer ? 1 : 0] + record.id, text);
    });
  }

  drop({ id }: UnloadRecord): void {
    attempt(() => this.prefixes.forEach((prefix) => localStorage.removeItem(prefix + id)));
  }

  has({ id }: UnloadRecord): boolean {
    return !!attempt(() => this.prefixes.some((prefix) => localStorage.getItem(prefix + id)));
  }

  isBackup(name: string): boolean {
    return this.prefixes.some((prefix) => name.startsWith(prefix));
  }

  /** Oldest first. */
  list(): UnloadRecord[] {
    const read = (name: string): UnloadRecord => JSON.parse(localStorage.getItem(name)!, decode);
    return (attempt(() => Object.keys(localStorage)) ?? [])
      .filter((name) => this.isBackup(name))
      .flatMap((name) => attempt(() => read(name)) ?? [])
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }
}
