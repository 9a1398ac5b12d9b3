import { isKeyAttribute, isStateElement } from '../../template/compile-context.js';
import { labelFor } from '../../template/errors.js';
import { native } from '../../template/native.js';

/** Our spelling of the directives of Alpine (`x-`) and Vue (`v-`). */
const DIRECTIVES = new Map([
  ['text', 'data-bind'],
  ['model', 'data-bind'],
  ['show', 'data-show'],
  ['if', '<template data-if>'],
  ['for', '<template data-repeat>'],
  ['ref', 'data-ref'],
]);

/** Where Alpine or Vue is at work, its attributes are no mistake. */
function hasOtherLibrary(element: Element): boolean {
  const markers = '[x-data],[v-scope],[v-cloak],[data-v-app]';
  return 'Alpine' in globalThis || 'Vue' in globalThis || !!native(element).closest(markers);
}

function ownSpellingOf(name: string, element: Element): string | undefined {
  const [, joined] = /^data-on:?(\w+)/.exec(name) ?? [];
  // Only the name of an event counts, so `data-online` is left alone.
  if (joined && `on${joined}` in HTMLElement.prototype)
    return name.replace(/^data-on:?/, 'data-on-');
  const [, event, attribute, directive] =
    /^(?:(?:@|[xv]-on:)(.+)|(?:[xv]-bind)?:(.+)|[xv]-(\w+))/.exec(name) ?? [];
  const spelling = event
    ? `data-on-${event}`
    : attribute
      ? `data-attr-${attribute}`
      : DIRECTIVES.get(directive!);
  return spelling && !hasOtherLibrary(element) ? spelling : undefined;
}

/** A call, an arrow, a negation or an operator between spaces. A name may hold `-` and spaces. */
const EXPRESSION = /\w\(|=>|^[!+]|\+$|&&|\|\||\?\?|\s(?:[+*/?<>]|[=!<>]=+)\s/;
const QUOTED_OR_HOLE = /\{\{.*?\}\}|"[^"]*"|'[^']*'/gs;

function mistakeIn(element: Element, { name, value }: Attr): string | undefined {
  const spelling = ownSpellingOf(name, element);
  if (spelling) return `Statekeep does not read this attribute. Write ${spelling}.`;
  if (name === 'data-on-state-error' && native(element).matches('input,button,select,textarea')) {
    return 'state-error fires on the state element around this control. Move the handler there.';
  }
  if (!isStateElement(element)) return undefined;
  if (name === 'persist' && !/^(|persist|true|\s*((instant|tab)\s*)+)$|\{\{/.test(value)) {
    return 'This is taken as a plain persist. Write persist, persist="instant" or persist="tab", or leave it out.';
  }
  if (/^(version|migrate|ttl|exclude)$/.test(name)) {
    return `Markup has no such attribute. In a script, write persistKey(key, { ${name}: … }).`;
  }
  if (isKeyAttribute(element, name) && EXPRESSION.test(value.replace(QUOTED_OR_HOLE, ''))) {
    return `${name} takes a path, and no expression. Put {{ }} around a part that varies, or use filter, data-let-* or <template data-repeat>.`;
  }
  return undefined;
}

/** The warnings about attributes that look like bindings, and are none. */
export function checkAttributes(element: Element): string[] {
  return [...native(element).attributes].flatMap((attribute) => {
    const mistake = mistakeIn(element, attribute);
    return mistake ? `${labelFor(element, attribute.name, attribute.value)}: ${mistake}` : [];
  });
}
