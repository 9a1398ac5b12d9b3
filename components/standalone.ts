/** What the two single-file builds hold: the store, the add-ons and the elements. */
import { shareLibrary } from './share-library.js';

export * from '../src/index.js';
export * from './elements/index.js';
export { defineFeature, hooksOf, observable } from './plugin.js';

shareLibrary();
