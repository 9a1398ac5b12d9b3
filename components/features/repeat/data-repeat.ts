import { compileTarget } from '../../expression/index.js';
import { asTemplate } from '../../template/as-template.js';
import { compileTemplate, lazily } from '../../template/compile-template.js';
import { templateError } from '../../template/errors.js';
import { readLets, withLets, withRowLets, type Let } from '../../template/let.js';
import { native } from '../../template/native.js';
import type { PrepareBlock } from '../../template/registry.js';
import { placeOf, type Scope } from '../../template/scope.js';
import { ListView } from './list-view.js';
import type { RepeatOptions } from './options.js';
import { Repeat } from './repeat.js';

/** The `<template>` with this id, in the same tree as the scope's element or else in the document. */
export function templateById(id: string, { host }: Scope): HTMLTemplateElement {
  const root = host.element.getRootNode() as Document;
  const found = root.getElementById?.(id) ?? document.getElementById(id);
  if (found && native(found).localName === 'template') return asTemplate(found);
  throw templateError(`There is no <template id="${id}">. Add one, or correct the id.`);
}

/**
 * Parts the computed values of a `<template data-repeat>` into those of the list, which its other
 * attributes can read, and those of each row: the first that mentions the item, and all after it.
 */
function splitLets(lets: Let[], names: readonly string[]): [Let[], Let[]] {
  const ofRow = [...names, '$index', '$key'];
  const first = lets.findIndex(({ expression }) =>
    expression?.mentions.some(({ path }) => ofRow.includes(path[0])),
  );
  return first < 0 ? [lets, []] : [lets.slice(0, first), lets.slice(first)];
}

/** `<template data-repeat>`. */
export const prepareRepeat: PrepareBlock = (element, label, syntax) => {
  if (element.hasAttribute('data-if')) {
    throw templateError('One template cannot have data-if too. Nest two, or use data-filter.');
  }
  const option = (name: string): string | undefined =>
    element.getAttribute(`data-${name}`) ?? undefined;
  const { evaluate, path } = compileTarget(option('repeat')!.trim());
  const resolveList: RepeatOptions['resolveList'] = (watcher) =>
    path
      ? { place: placeOf(watcher.scope, path(watcher), watcher) }
      : { value: watcher.attempt(evaluate) };
  const names = [option('as') || 'item'];
  const id = option('template');
  const own = lazily(() => compileTemplate(element, syntax));
  const [listLets, rowLets] = splitLets(readLets(element), names);
  return (end, around) => {
    const scope = withLets(around, listLets);
    const compiled = id ? lazily(() => compileTemplate(templateById(id, scope), syntax)) : own;
    const template = lazily(() => withRowLets(compiled(), rowLets));
    const options = {
      label,
      names,
      resolveList,
      option,
      template,
      parent: () => end.parentElement,
    };
    new Repeat(end, scope, options, new ListView(scope, options));
  };
};
