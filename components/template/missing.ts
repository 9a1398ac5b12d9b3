import type { StateError } from '../../src/errors.js';
import { PRESETS } from '../catalog.js';
import type { Reader } from '../interop.js';
import { readyState } from '../reactivity/ready-state.js';
import { templateError } from './errors.js';

/** A feature of the catalog, with the preset that brings it. */
interface Provider {
  readonly preset: string;
  readonly name: string;
}

const BY_NAME = new Map<string, Provider>();
/** By markup as the catalog spells it, in the catalog's order. */
const BY_MARKUP = new Map<string, Provider>();

for (const [preset, features] of Object.entries(PRESETS)) {
  for (const [name, provided] of Object.entries<string[]>(features)) {
    BY_NAME.set(name, { preset, name });
    for (const markup of provided) BY_MARKUP.set(markup, { preset, name });
  }
}

/** The catalog's markup that matches `pattern`, with the pattern's groups. */
export function catalogMarkup(pattern: RegExp): RegExpExecArray[] {
  return [...BY_MARKUP.keys()].map((markup) => pattern.exec(markup)).filter((match) => !!match);
}

export function isInCatalog(feature: string): boolean {
  return BY_NAME.has(feature);
}

/** The name of the feature that provides `markup`, which is spelled as in the catalog. */
export function featureOf(markup: string): string | undefined {
  return BY_MARKUP.get(markup)?.name;
}

/** The name of the feature that makes `attribute` a binding. */
export function featureOfBinding(attribute: string): string | undefined {
  if (!attribute.startsWith('data-')) return undefined;
  return featureOf(attribute) ?? featureOf(attribute.replace(/^(data-[^-]+-).*/, '$1*'));
}

/** The error for `markup`, whose feature is not loaded. */
export function missingFeature(markup: string, feature = featureOf(markup)!): StateError {
  const { preset } = BY_NAME.get(feature)!;
  const entry = `'statekeep/${/^(sync|offline)$/.test(preset) ? '' : 'elements/'}${preset}'`;
  // Only a lean build can lack a part of a preset.
  const alternative = preset === feature ? '' : `, or include '${feature}' in the lean build`;
  const remedy = `Add import ${entry}${alternative}.`;
  return templateError(`${markup} needs a feature that is not loaded. ${remedy}`);
}

/** Throws that error once the page has loaded. Until then, a later script may bring the feature. */
export function failOnceLoaded(reader: Reader, markup: string, feature?: string): void {
  if (readyState(reader) === 'complete') throw missingFeature(markup, feature);
}

/** Whether `name` is the tag of a feature that is not loaded. */
export function isMissingTag(name: string | undefined): boolean {
  return !!name?.includes('-') && BY_MARKUP.has(`<${name}>`) && !customElements.get(name);
}
