import { matchesFamily } from '../../../path/family.js';
import { copyIn } from '../../../tree/copy.js';
import { equal } from '../../../tree/equal.js';
import type { KeyInUse } from '../../option.js';
import { attempt, fromText, toText } from '../../web-storage.js';

/** A page reads localStorage before it can paint, so a copy must be small. In characters. */
const MAX_LENGTH = 16_384;

interface Copy {
  /** The name of the key's log. A duplicated tab inherits sessionStorage, but has logs of its own. */
  log: unknown;
  version: number;
  time: number;
  value: unknown;
}

function storageOf({ isPrivate }: KeyInUse): Storage {
  return isPrivate ? sessionStorage : localStorage;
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

  constructor(databaseName: string) {
    this.#prefix = `${databaseName}:instant:`;
  }

  has(key: KeyInUse): boolean {
    return !!attempt(() => storageOf(key).getItem(this.#prefix + key.name));
  }

  /** The copy's value, unless it is damaged, has expired, or is of another version or tab. */
  read(key: KeyInUse): unknown {
    const { name, declaration } = key;
    return attempt(() => {
      const copy = fromText(storageOf(key).getItem(this.#prefix + name)!) as Copy;
      const fits = copy.version === declaration.version && equal(copy.log, key.logName);
      return fits ? key.current({ ...copy, value: copyIn(copy.value, [name]) }).value : undefined;
    });
  }

  /** Replaces the copy. Gives `false` for a value that can have none. */
  write(key: KeyInUse, whole: unknown): boolean {
    const { version } = key.declaration;
    const value = key.storable(whole);
    const text =
      value !== undefined &&
      toText({ log: key.logName, version, time: key.writtenAt, value }, MAX_LENGTH);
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
