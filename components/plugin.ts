// The entry point `statekeep/plugin`: all that an add-on or a feature of markup may import.
export * from '../src/plugin.js';
export { defineFeature, observable } from './plugin/define.js';
export type * from './plugin/types.js';
