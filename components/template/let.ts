/*
 * What other markup needs of computed values. Their code is in a feature, and is called only where
 * an element has some.
 */
import type { Expression } from '../expression/index.js';
import type { TemplatePart } from './compile-context.js';
import type { CompiledTemplate } from './content.js';
import { native } from './native.js';
import type { Scope } from './scope.js';
import { Slot } from './slot.js';

export const LET_PREFIX = 'data-let-';

/** One `data-let-*` attribute. It has an `error` in place of an expression that cannot be read. */
export interface Let {
  readonly name: string;
  readonly text: string;
  readonly label: string;
  readonly expression?: Expression;
  readonly error?: unknown;
}

interface Computed {
  parse(element: Element): Let[];
  open(scope: Scope, lets: readonly Let[]): Scope;
  openInRows(template: CompiledTemplate, lets: readonly Let[]): CompiledTemplate;
  readUnder(element: Element, parts: TemplatePart[], read: () => void): void;
}

export const computed = new Slot<Computed>('computed', 'data-let-*');

/** The computed values of an element, in the order in which they are written. */
export function readLets(element: Element): Let[] {
  const names = native(element).getAttributeNames();
  return names.some((name) => name.startsWith(LET_PREFIX)) ? computed.get().parse(element) : [];
}

/** `scope`, with the names of `lets`. */
export function withLets(scope: Scope, lets: readonly Let[]): Scope {
  return lets.length ? computed.get().open(scope, lets) : scope;
}

/** Gives each row the computed values that are written on its `<template>`. */
export function withRowLets(template: CompiledTemplate, lets: readonly Let[]): CompiledTemplate {
  return lets.length ? computed.get().openInRows(template, lets) : template;
}

/** Puts the parts that `read` adds for `element` under that element's computed values. */
export function readUnderLets(element: Element, parts: TemplatePart[], read: () => void): void {
  if (computed.value) computed.value.readUnder(element, parts, read);
  else read();
}
