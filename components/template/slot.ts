import type { FeatureName } from '../catalog.js';
import { missingFeature } from './missing.js';

/** Development sets this, to hear of each use of a feature that has no markup of its own. */
export const usage: { onUse?: (feature: string, markup: string) => void } = {};

/** A place for code that a lean build may leave out. The feature's `register.ts` fills it. */
export class Slot<T> {
  /** For callers that can do without the feature. */
  value: T | undefined;
  readonly #feature: FeatureName;
  readonly #markup: string;

  /** `markup` says what needs the feature, as the subject of an error's message. */
  constructor(feature: FeatureName, markup: string) {
    this.#feature = feature;
    this.#markup = markup;
  }

  fill(value: T): void {
    this.value = value;
  }

  /** Throws where the feature is not loaded. */
  get(): T {
    usage.onUse?.(this.#feature, this.#markup);
    if (this.value) return this.value;
    throw missingFeature(this.#markup, this.#feature);
  }
}
