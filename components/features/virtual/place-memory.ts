import { listenToPage } from '../../../src/page-events.js';

/** The first visible row, and how far its top is above the top of the viewport. */
export type ReadingPlace = [index: number, offset: number];

const STORED = 'statekeep:rows';
const MAX_PLACES = 100;

/** By the entry of the history, and the list. */
let places: Map<string, ReadingPlace | null> | undefined;

function load(): Map<string, ReadingPlace | null> {
  const store = (): void => {
    try {
      sessionStorage.setItem(STORED, JSON.stringify([...places!].slice(-MAX_PLACES)));
    } catch {
      // Without sessionStorage, a list starts at its top after a reload.
    }
  };
  listenToPage({ pagehide: store });
  try {
    return new Map(JSON.parse(sessionStorage.getItem(STORED) ?? '[]') as [string, ReadingPlace][]);
  } catch {
    return new Map();
  }
}

/** Routes give each entry of the history an id. */
function entryId(): string | undefined {
  return (history.state as { statekeepEntry?: string } | null)?.statekeepEntry;
}

function nameOf(label: string): string {
  return `${entryId() ?? location.href} ${label}`;
}

export function rememberPlace(label: string, place: ReadingPlace | undefined): void {
  (places ??= load()).set(nameOf(label), place ?? null);
}

/** The lists that this page has shown. */
const shown = new Set<string>();

/** Where a list was, if the reader is coming back to it by Back, Forward or a reload. */
export function recallPlace(label: string): ReadingPlace | undefined {
  const name = nameOf(label);
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const isReturn =
    entryId() ?? (/^(reload|back_forward)$/.test(navigation?.type ?? '') && !shown.has(name));
  shown.add(name);
  return (isReturn && (places ??= load()).get(name)) || undefined;
}
