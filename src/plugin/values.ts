import type { Segment } from '../path/segments.js';
import { copyIn, copyOut } from '../tree/copy.js';
import { diff as diffAt } from '../tree/diff.js';
import type { Patch } from '../tree/patch.js';

// The tree's own functions, with only the parameters that are promised.

/** A checked, frozen copy of a value, as `write` would store it. `path` is for the errors. */
export const frozenCopy: <T>(value: T, path: readonly Segment[]) => T = copyIn;

/** A changeable copy of a stored value, which shares nothing with it. */
export const mutableCopy: <T>(value: T) => T = copyOut;

/** The patches that turn one frozen value into another. Parts that both share are skipped. */
export const diff: (before: unknown, after: unknown) => Patch[] = diffAt;
