import { matchesFamily } from '../../path/family.js';
import { copyIn } from '../../tree/copy.js';
import { equal } from '../../tree/equal.js';
import type { PersistedKey } from '../key-state.js';
import { withoutExcluded } from '../options/exclude.js';
import { attempt, fromText, toText } from '../web-storage.js';

/** A page reads localStorage before it can paint, so a copy must be small. In characters. */
const MAX_LENGTH = 16_384;

interface Copy {
  /** The name of the key's log. A duplicated tab inherits sessionStorage, but has logs of its own. */
  log: unknown;
  version: number;
  time: number;
  value: unknown;
}

function storageOf({ declaration }: PersistedKey): Storage {
  return declaration.scope ? sessionStorage : localStorage;
}

/** The slots whose names fit `pattern`, in which `*` stands for any text. */
function slotsMatching(pattern: string): [Storage, string][] {
  return (['localStorage', 'sessionStorage'] as const).flatMap((area) =>
    (attempt(() => Object.keys(globalThis[area])) ?? [])
      .filter((slot) => matchesFamily(pattern, slot))
      .map((slot): [Storage, string] => [globalThis[area], slot]),
  );
}

/** Whether any store of this origin has a copy of an instant key. */
export function hasAnyCopy(): boolean {
  return slotsMatching('statekeep:*:instant:*').length > 0;
}

/** Where the copies of a store's instant keys are kept. Nothing here throws. */
export class CopySlots {
  readonly #prefix: string;

  constructor(storeName: string | undefined) {
    this.#prefix = `statekeep:${storeName}:instant:`;
  }

  has(key: PersistedKey): boolean {
    return !!attempt(() => storageOf(key).getItem(this.#prefix + key.name));
  }

  /** The copy's value, unless it is damaged, has expired, or is of another version or tab. */
  read(key: PersistedKey): unknown {
    const { name, declaration } = key;
    return attempt(() => {
      const copy = fromText(storageOf(key).getItem(this.#prefix + name)!) as Copy;
      const fits = copy.version === declaration.version && equal(copy.log, key.log.name);
      if (!fits || key.hasExpired(copy.time)) return undefined;
      return withoutExcluded(copyIn(copy.value, [name]), declaration.exclude);
    });
  }

  /** Replaces the copy. Gives `false` for a value that can have none. */
  write(key: PersistedKey, whole: unknown): boolean {
    const { version, exclude } = key.declaration;
    const value = withoutExcluded(whole, exclude);
    const text =
      value !== undefined &&
      toText({ log: key.log.name, version, time: key.writtenAt, value }, MAX_LENGTH);
    const slot = this.#prefix + key.name;
    // Where the browser refuses the new copy, the old one must not stay.
    const isStored = text && attempt(() => (storageOf(key).setItem(slot, text), true));
    if (!isStored) attempt(() => storageOf(key).removeItem(slot));
    return text !== undefined;
  }

  /** Deletes the copies of a key or a family of keys. */
  erase(family: string): void {
    for (const [storage, slot] of slotsMatching(this.#prefix + family)) storage.removeItem(slot);
  }
}
