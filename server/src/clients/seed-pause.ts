import type { KeyDocument } from '../log/key-document.js';

// A seed is taken only if the room has not changed while it was made, so a busy room would never be
// upgraded. After a seed has lost that race, the old version's edits wait while the next one is made.

/** In milliseconds: the first pause, which doubles with each lost seed, and the longest. */
const [FIRST_PAUSE, MAX_PAUSE] = [1000, 16_000];

interface Race {
  losses: number;
  /** Each lost seed earns one pause. */
  isEarned: boolean;
  pause?: Promise<void>;
}

const races = new WeakMap<KeyDocument, Race>();

export function noteLostSeed(document: KeyDocument): void {
  const race = races.get(document) ?? { losses: 0, isEarned: true };
  races.set(document, Object.assign(race, { losses: race.losses + 1, isEarned: true }));
}

/** Resolves when the document may be written again. Gives nothing if it may be now. */
export function pauseOf(document: KeyDocument): Promise<void> | undefined {
  return races.get(document)?.pause;
}

/** Begins a pause, if one is earned. Gives the function that ends it before its time. */
export function pauseForSeed(document: KeyDocument): (() => void) | undefined {
  const race = races.get(document);
  if (!race?.isEarned || race.pause) return undefined;
  let end!: () => void;
  const ended = new Promise<void>((resolve) => (end = resolve));
  const timer = setTimeout(end, Math.min(MAX_PAUSE, FIRST_PAUSE * 2 ** (race.losses - 1))).unref();
  race.isEarned = false;
  race.pause = ended.then(() => {
    clearTimeout(timer);
    race.pause = undefined;
  });
  return end;
}
