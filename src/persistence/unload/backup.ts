import { equal } from '../../tree/equal.js';
import type { Fields } from '../../tree/nodes.js';
import type { Parting } from './record.js';

/** localStorage is small and shared with the page, so larger partings go without a spare. */
const MAX_LENGTH = 500_000;

function encode(this: Fields, name: string, value: unknown): unknown {
  return this[name] instanceof Date ? { $date: value } : value;
}

function decode(_: string, value: { $date?: string } | null): unknown {
  return value?.$date ? new Date(value.$date) : value;
}

/**
 * Spare copies of partings, in localStorage. A browser drops a transaction that is still waiting
 * for its turn when the page goes, while localStorage takes a value at once.
 */
export class Spares {
  readonly prefix: string;

  constructor(databaseName: string) {
    this.prefix = `${databaseName}:parting:`;
  }

  /** Keeps a copy, if JSON can hold the parting exactly. */
  keep(parting: Parting): void {
    attempt(() => {
      const text = JSON.stringify(parting, encode);
      if (text.length > MAX_LENGTH || !equal(JSON.parse(text, decode), parting)) return;
      localStorage.setItem(this.prefix + parting.id, text);
    });
  }

  drop({ id }: Parting): void {
    attempt(() => localStorage.removeItem(this.prefix + id));
  }

  has({ id }: Parting): boolean {
    return !!attempt(() => localStorage.getItem(this.prefix + id));
  }

  /** Oldest first. */
  list(): Parting[] {
    const names = attempt(() => Object.keys(localStorage)) ?? [];
    return names
      .filter((name) => name.startsWith(this.prefix))
      .sort()
      .flatMap((name) => attempt(() => JSON.parse(localStorage.getItem(name)!, decode)) ?? []);
  }
}

/** localStorage may be absent, forbidden or full. Then IndexedDB's own chance has to do. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
