import type { Segment } from '../path/segments.js';

/** What controls and undo need for a string in which several people type at once. */
export interface SharedText {
  /** Makes the changes that lead from `base` to `own` in `other`. */
  merge(base: string, own: string, other: string): string;
  /** Call before a control gets another text. What it gives puts the caret back afterwards. */
  keepCaret(control: Element): (() => void) | undefined;
}

/** A store's table `sharedTexts`. For each key, it says which of the paths below are shared texts. */
export type SharedTexts = Map<string, (path: readonly Segment[]) => SharedText | undefined>;
