import { pageWide } from '../src/interop.js';
import { defineFeature, hooksOf, resolveStore } from './plugin.js';

/** Lends this copy's stores and hooks to the single files that bring none of their own. */
export function shareLibrary(): void {
  pageWide('library', { defineFeature, hooksOf, resolveStore });
}
