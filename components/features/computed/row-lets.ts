import { SCOPE } from '../../interop.js';
import type { CompiledTemplate, Content } from '../../template/content.js';
import type { Let } from '../../template/let.js';
import type { Scope, Scoped } from '../../template/scope.js';
import { bindTogether, openLets } from './let.js';

/** Gives each row the computed values that are written on its `<template>`. */
export function openInRows(template: CompiledTemplate, lets: readonly Let[]): CompiledTemplate {
  const open = (row: Scope): Scope => {
    const scope = openLets(row, lets);
    for (const node of (row as Content).nodes()) (node as Scoped)[SCOPE] = scope;
    return scope;
  };
  return { ...template, parts: bindTogether(template.parts, open) };
}
