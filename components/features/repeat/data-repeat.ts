import { compileTarget } from '../../expression/index.js';
import { compileTemplate, lazily } from '../../template/compile.js';
import { templateError } from '../../template/errors.js';
import { asTemplate } from '../../template/read-blocks.js';
import type { PrepareBlock } from '../../template/registry.js';
import { placeOf, type Scope } from '../../template/scope.js';
import type { RepeatOptions } from './options.js';
import { Repeat } from './repeat.js';

/** The `<template>` with this id, in the same tree as the scope's element or else in the document. */
export function templateById(id: string, { host }: Scope): HTMLTemplateElement {
  const root = host.element.getRootNode() as Document;
  const found = root.getElementById?.(id) ?? document.getElementById(id);
  if (found?.localName === 'template') return asTemplate(found);
  throw templateError(`There is no <template id="${id}">. Add one, or correct the id.`);
}

/** `<template data-repeat>`. */
export const prepareRepeat: PrepareBlock = (element, label, words) => {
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
  const own = lazily(() => compileTemplate(element, words));
  return (end, scope) => {
    const template = id ? lazily(() => compileTemplate(templateById(id, scope), words)) : own;
    new Repeat(end, scope, { label, names, resolveList, option, template });
  };
};
