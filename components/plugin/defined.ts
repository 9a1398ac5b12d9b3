import { pageWide } from '../../src/interop.js';
import type { ControlKind, Feature } from './types.js';

/** The features that `defineFeature` has been given, by any copy of the library on the page. */
export const definedFeatures = pageWide<{
  readonly list: Feature[];
  /** Puts a feature to work. The first copy that has the `plugins` feature sets it. */
  install?: (feature: Feature) => void;
}>('features', { list: [] });

/** The defined kind of control that `element` is, with the name of its feature. */
export function definedKindOf(
  element: Element,
): { kind: ControlKind; feature: string } | undefined {
  for (const { name, controls } of definedFeatures.list) {
    const kind = controls?.find((own) => own.matches(element));
    if (kind) return { kind, feature: name };
  }
  return undefined;
}
