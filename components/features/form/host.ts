import { StateError } from '../../../src/errors.js';
import type { Segments } from '../../../src/path/segments.js';
import type { UntypedStore } from '../../../src/store/types.js';
import type { StandardSchema } from './schema.js';

/** A place in a store. */
export interface Target {
  store: UntypedStore;
  path: Segments;
}

/** The public settings of `<state-form>`. */
export interface FormElement extends HTMLElement {
  action: string;
  live: boolean;
  url: string | undefined;
  method: string | undefined;
  requireok: boolean;
  timeout: number | undefined;
  schema: StandardSchema | undefined;
}

/** What the form logic needs of its element. */
export interface FormHost {
  element: FormElement;
  /** Where `key` leads now. In a row, it names the item by its identity. */
  target(): Target | undefined;
  /** Where `result` leads now. */
  result(): Target | undefined;
  /** Whether the element is a copy of a rendered one. */
  restored(): boolean;
  report(error: unknown): void;
}

export function fire(element: Element, type: string, detail: unknown, cancelable = false): boolean {
  const init = { detail, cancelable, bubbles: true, composed: true };
  return element.dispatchEvent(new CustomEvent(type, init));
}

/** Throws on an unknown action, so that nothing is stored on a guess. */
export function checkAction({ action }: FormElement): void {
  if (/^(merge|set|add|)$/.test(action ?? '')) return;
  throw new StateError(
    'template',
    `<state-form action="${action}"> needs "merge", "set" or "add". An address goes in url.`,
  );
}

/** Whether edits go to the store at once. A list of items has no place for a draft. */
export function isLive({ live, action }: FormElement): boolean {
  return live && action !== 'add';
}
