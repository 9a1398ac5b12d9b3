import type { PropertyDeclarations } from '@lit/reactive-element';
import { BaseElement } from '../../elements/base-element.js';
import { fireError, labelOf } from '../../elements/context.js';
import { prefixOf } from '../../elements/settings.js';
import { NAME } from '../../expression/tokens.js';
import { asTemplate } from '../../template/as-template.js';
import { isStateElement } from '../../template/compile-context.js';
import { compileTemplate, lazily } from '../../template/compile-template.js';
import type { Bind } from '../../template/content.js';
import { delimitersAt } from '../../template/delimiters.js';
import { explain, templateError } from '../../template/errors.js';
import { wordFor } from '../../template/holes.js';
import { readLets, withRowLets } from '../../template/let.js';
import { ROWS } from '../../template/markers.js';
import { native } from '../../template/native.js';
import { isBlockTemplate } from '../../template/read-blocks.js';
import type { Scope } from '../../template/scope.js';
import { STATUS_TEMPLATE } from '../../template/status.js';
import { templateById } from './data-repeat.js';
import { ListView } from './list-view.js';
import { MatchesScope } from './matches-scope.js';
import type { ListOptions } from './options.js';
import { Repeat } from './repeat.js';

const IS_NAME = new RegExp(`^${NAME}$`, 'u');
const TABLE_PART = 'tr,td,th,tbody,thead,tfoot';
const STAYS = `${STATUS_TEMPLATE},script[type="application/json"]`;

const LIFTED =
  'It has no rows that fit where it stands. HTML lifts it out of a <table>: wrap the whole table ' +
  'and put a <template> where the rows go, or use <template data-repeat>.';

/** The first plain template below `parent` that is not inside another state element. */
function firstTemplate(parent: Element): Element | undefined {
  for (const child of native(parent).children) {
    if (
      isBlockTemplate(child) ||
      native(child).hasAttribute('data-ignore') ||
      isStateElement(child)
    )
      continue;
    const found = native(child).localName === 'template' ? child : firstTemplate(child);
    if (found) return found;
  }
  return undefined;
}

/**
 * Repeats its first `<template>`, or else its children, for each item of a list or entry of an object.
 *
 * @tag state-repeat
 * @attr {string} template - The id of a `<template>` elsewhere, to repeat instead of its own.
 * @attr {boolean} follow-end - With `virtual`: starts at the end, and stays there as rows are added.
 * @fires {Event} near-end - With `virtual`: the last rows have come near the viewport.
 * @attr {boolean} animate - Lets rows animate out: they are marked `data-leaving`, and removed afterwards.
 */
export class StateRepeat extends BaseElement {
  static override properties: PropertyDeclarations = {
    by: {},
    filter: {},
    sort: {},
    order: {},
    limit: {},
    offset: {},
    virtual: {},
  };

  /** Which field tells the items apart. The default is `id`; `$item` is the value itself. */
  declare by: string | undefined;
  /** An expression: only the items for which it is true are shown. */
  declare filter: string | undefined;
  /** An expression whose value orders the rows. */
  declare sort: string | undefined;
  /** `asc`, `desc`, or an expression that gives one of them. */
  declare order: string | undefined;
  /** An expression: the most rows to show. */
  declare limit: string | number | undefined;
  /** An expression: how many rows to skip. */
  declare offset: string | number | undefined;
  /** Renders only the rows near the viewport. A number estimates a row's height in pixels. */
  declare virtual: string | number | boolean | undefined;

  #usesChildren = false;
  #view: ListView | undefined;
  #repeat: Repeat | undefined;

  /**
   * Scrolls to the row whose `$key` is `key`, in the next render. Gives false if no such item is shown.
   * `options` are those of `scrollIntoView()`.
   */
  scrollToItem(key: unknown, options?: ScrollIntoViewOptions): boolean {
    return !!this.#repeat?.window.scrollTo(key, options);
  }

  /** `as` names the item here, not the list. */
  protected override aliases(): (string | undefined)[] {
    return this.local ? [this.ownKey] : [];
  }

  protected override prepare(): void {
    if (this.querySelector(`:scope > [${ROWS}]`)) return;
    const found = firstTemplate(this);
    const template = found ? asTemplate(found) : document.createElement('template');
    const usesChildren = !found && !this.hasAttribute('template');
    template.setAttribute(ROWS, usesChildren ? 'children' : '');
    if (found) return;
    const stays = (node: Node): boolean => node instanceof Element && native(node).matches(STAYS);
    if (usesChildren)
      template.content.append(...[...this.childNodes].filter((node) => !stays(node)));
    this.append(template);
  }

  protected override contentScope(inside: Scope): Scope {
    const matches = new MatchesScope(inside);
    const scope = super.contentScope(matches);
    const options: ListOptions = {
      label: labelOf(this),
      names: this.as ? [this.as] : ['item', this.#shorthand(), prefixOf(this) ?? ''],
      resolveList: (watcher) => ({ place: scope.host.place.get(watcher) }),
      option: (name, reader) =>
        name === 'animate' || name === 'follow-end'
          ? (this.getAttribute(name) ?? undefined)
          : (this.settings.field(name, reader) as string | number | undefined)?.toString(),
    };
    // The view runs before the computed values, as those may add up its matches.
    matches.follow((this.#view = new ListView(scope, options, inside.rank)));
    return scope;
  }

  /** The word that stands for the item, if the element's id is one. */
  #shorthand(): string {
    return this.#usesChildren && !this.as && IS_NAME.test(this.id) ? this.id : '';
  }

  protected override prepareRows = (own: HTMLTemplateElement): Bind<Comment> => {
    const usesChildren = (this.#usesChildren = own.getAttribute(ROWS) === 'children');
    const literal = usesChildren && this.hasAttribute('literal');
    return (end, scope) => {
      const { host } = scope;
      const view = this.#view!;
      const id = this.getAttribute('template');
      const shorthand = this.#shorthand();
      const delimiters = delimitersAt(this);
      const words = shorthand ? [...host.words, wordFor(shorthand, false)] : host.words;
      if (!id && isLifted(own, end, usesChildren)) {
        const error = explain(templateError(LIFTED), view.label);
        if (fireError(this, error)) host.warn(error.message);
        return;
      }
      host.words = words;
      const template = lazily(() => {
        const element = id ? templateById(id, scope) : own;
        return withRowLets(
          compileTemplate(element, { words, delimiters }, literal),
          readLets(element),
        );
      });
      this.#repeat = new Repeat(end, scope, { ...view.options, template }, view);
    };
  };

  protected override stop(): void {
    this.#view = this.#repeat = undefined;
  }
}

/** Whether the parser moved the element out of a table: it is empty, or its rows have no table. */
function isLifted({ content }: HTMLTemplateElement, end: Comment, usesChildren: boolean): boolean {
  const first = content.firstElementChild;
  if (!first) return usesChildren && !content.textContent?.trim();
  return (
    native(first).matches(TABLE_PART) && !native(end.parentElement!).matches(`table,${TABLE_PART}`)
  );
}
