import type { Place, Reader } from '../../interop.js';
import type { CompiledTemplate } from '../../template/content.js';
import type { Watcher } from '../../template/watcher.js';

/** The attributes that decide which rows are shown, and in what order. */
export type ViewOption = 'filter' | 'sort' | 'order' | 'limit' | 'offset';

/** What a `<state-repeat>` or a `<template data-repeat>` says of its list. */
export interface ListOptions {
  readonly label: string;
  /** The aliases of an item. */
  readonly names: readonly string[];
  /** The element around the rows, whose `lang` a sort uses. It is the state element unless given. */
  parent?(): Element | null;
  /** Where the list is, or for a computed list, the value itself. */
  resolveList(watcher: Watcher): { place?: Place; value?: unknown };
  /** The present text of an attribute; `undefined` where there is none. */
  option(
    name: ViewOption | 'by' | 'animate' | 'virtual' | 'follow-end',
    reader?: Reader,
  ): string | undefined;
}

/** The same, and what its rows are made from. */
export interface RepeatOptions extends ListOptions {
  template(): CompiledTemplate;
}
