import { randomName } from './format.js';

// When a key's records are gone, the epoch says why. It is a random name that only a wipe changes,
// and `clear()` of everything puts a mark behind it.

export function markCleared(epoch: string): string {
  return `${nameOf(epoch)}+${randomName()}`;
}

export function isSameDatabase(before: string | undefined, now: string | undefined): boolean {
  return nameOf(before) === nameOf(now);
}

export function wasCleared(before: string | undefined, now: string | undefined): boolean {
  return now !== before && now !== nameOf(now);
}

function nameOf(epoch: string | undefined): string | undefined {
  return epoch?.split('+')[0];
}
