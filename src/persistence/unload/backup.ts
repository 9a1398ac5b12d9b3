import { equal } from '../../tree/equal.js';
import type { Fields } from '../../tree/nodes.js';
import type { UnloadRecord } from './record.js';

/** localStorage is small and shared with the page, so larger records get no backup. */
const MAX_LENGTH = 500_000;

function encode(this: Fields, name: string, value: unknown): unknown {
  return this[name] instanceof Date ? { $date: value } : value;
}

function decode(_: string, value: { $date?: string } | null): unknown {
  return value?.$date ? new Date(value.$date) : value;
}

/**
 * Backups of unload records, in localStorage. A browser drops a transaction that is still waiting
 * for its turn when the page goes, while localStorage takes a value at once.
 */
export class UnloadBackup {
  readonly prefix: string;

  constructor(databaseName: string) {
    this.prefix = `${databaseName}:parting:`;
  }

  /** Keeps a copy, if JSON can hold the record exactly. */
  keep(record: UnloadRecord): void {
    attempt(() => {
      const text = JSON.stringify(record, encode);
      if (text.length > MAX_LENGTH || !equal(JSON.parse(text, decode), record)) return;
      localStorage.setItem(this.prefix + record.id, text);
    });
  }

  drop({ id }: UnloadRecord): void {
    attempt(() => localStorage.removeItem(this.prefix + id));
  }

  has({ id }: UnloadRecord): boolean {
    return !!attempt(() => localStorage.getItem(this.prefix + id));
  }

  /** Oldest first. */
  list(): UnloadRecord[] {
    const names = attempt(() => Object.keys(localStorage)) ?? [];
    return names
      .filter((name) => name.startsWith(this.prefix))
      .sort()
      .flatMap((name) => attempt(() => JSON.parse(localStorage.getItem(name)!, decode)) ?? []);
  }
}

/** localStorage may be absent, forbidden or full. The database transaction is then the only copy. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
