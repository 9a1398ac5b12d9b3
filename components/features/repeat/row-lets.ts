import { SCOPE } from '../../interop.js';
import type { CompiledTemplate, Content } from '../../template/content.js';
import { bindTogether, withLets, type Let } from '../../template/let.js';
import type { Scope, Scoped } from '../../template/scope.js';

/**
 * Parts the computed values of a `<template data-repeat>` into those of the list, which its other
 * attributes can read, and those of each row: the first that mentions the item, and all after it.
 */
export function splitLets(lets: Let[], names: readonly string[]): [Let[], Let[]] {
  const ofRow = [...names, '$index', '$key'];
  const first = lets.findIndex(({ expression }) =>
    expression?.mentions.some(({ path }) => ofRow.includes(path[0])),
  );
  return first < 0 ? [lets, []] : [lets.slice(0, first), lets.slice(first)];
}

/** Gives each row the computed values that are written on its `<template>`. */
export function withRowLets(template: CompiledTemplate, lets: readonly Let[]): CompiledTemplate {
  if (!lets.length) return template;
  const open = (row: Scope): Scope => {
    const scope = withLets(row, lets);
    for (const node of (row as Content).nodes()) (node as Scoped)[SCOPE] = scope;
    return scope;
  };
  return { ...template, parts: bindTogether(template.parts, open) };
}
