import type { StateError } from '../../src/errors.js';
import type { Reader } from '../interop.js';
import { readyState } from '../reactivity/ready-state.js';
import { templateError } from './errors.js';

/** The markup that each entry point brings to life. The core needs this only to name an import. */
const PROVIDES = {
  repeat: ['<state-repeat>', 'data-repeat'],
  controls: ['data-bind on a control', 'data-bind-open', '$value'],
  form: ['<state-form>'],
  request: ['src', 'request()'],
  undo: ['undoable', 'undo()', 'redo()', 'canUndo()', 'canRedo()'],
  virtual: ['virtual'],
  sync: ['sync', 'syncStatus()'],
  backup: ['download()', 'restore()'],
};

const ENTRY_OF = new Map(
  Object.entries(PROVIDES).flatMap(([entry, all]) => all.map((markup) => [markup, entry])),
);

/** The error for markup whose feature is not loaded, or `undefined` if no feature provides it. */
export function missingFeature(markup: string): StateError | undefined {
  if (!ENTRY_OF.has(markup)) return undefined;
  const entry = ENTRY_OF.get(markup);
  const remedy = `Add import 'statekeep/${entry === 'sync' ? '' : 'elements/'}${entry}'.`;
  return templateError(`${markup} needs a feature that is not loaded. ${remedy}`);
}

/** Throws that error once the page has loaded. Until then, a later script may bring the feature. */
export function failOnceLoaded(markup: string, reader: Reader): void {
  if (readyState(reader) === 'complete') throw missingFeature(markup);
}

/** Whether `name` is the tag of a feature that is not loaded. */
export function isMissingTag(name: string | undefined): boolean {
  return !!name?.includes('-') && ENTRY_OF.has(`<${name}>`) && !customElements.get(name);
}
