import { assertSafe } from './bindings/safety.js';
import {
  addPart,
  bindLater,
  isKeyAttribute,
  isStateElement,
  mayHaveHoles,
  type CompileContext,
} from './compile-context.js';
import type { Bind } from './content.js';
import { ownDelimiters } from './delimiters.js';
import { labelFor } from './errors.js';
import { splitHoles, type HoleSyntax } from './holes.js';
import { ATTRIBUTE, BOUND, encodePieces, RENDERED } from './markers.js';
import { featureOfBinding } from './missing.js';
import { native } from './native.js';
import { findBinding, hooks, type Prepare } from './registry.js';
import { Slot } from './slot.js';

/** Compiles an attribute with holes. `pieces` is what `splitHoles` gives. */
export const attributeHoles = new Slot<
  (pieces: string[], element: Element, name: string) => Bind<HTMLElement>
>('attributes', 'A hole in an attribute');

/** Compiles `data-bind` until the controls feature, which does more, has taken that name. */
export const textBinding = new Slot<Prepare>('text', 'data-bind');

/** Binds a template that was read as a plain one, if a feature has made `attribute` a block since. */
export const lateBlocks = new Slot<
  (element: Element, attribute: string, label: string, syntax: HoleSyntax) => Bind | undefined
>('plugins', 'A block');

/** Binds an attribute once it is a binding: `defineBinding` or a feature may yet make it one. */
export function awaitBinding(
  attribute: string,
  source: string,
  label: string,
  missing?: [markup: string, feature: string],
  syntax?: HoleSyntax,
): Bind {
  const find = (element: Element): Bind | undefined => {
    const [prepare, name = ''] = findBinding(attribute) ?? [];
    return (
      prepare?.({ element, name, source, label }) ??
      lateBlocks.value?.(element, attribute, label, syntax!)
    );
  };
  return bindLater(label, find, missing);
}

/** The holes in an attribute as it is written; one piece means none. */
function piecesOf(element: Element, attribute: Attr, context: CompileContext): string[] {
  const { name, value } = attribute;
  const isRendered = !context.morph && native(element).hasAttribute(RENDERED);
  if (isRendered || !mayHaveHoles(attribute, context)) return [value];
  // A state element's attributes are paths and JSON already, and `onclick` holds a script.
  if (!isStateElement(element)) {
    return splitHoles(
      value,
      context.delimiters,
      name.startsWith('on') ? undefined : context.shorthand,
    );
  }
  if (name === 'init' || name === 'delimiters') return [value];
  return splitHoles(value, ownDelimiters(element) ?? context.delimiters);
}

/** `data-bind` binds after a bound `type`, and before the handlers, which must see what it wrote. */
function bindingOrder({ name }: Attr): number {
  return name === 'data-bind' ? 1 : name.startsWith('data-on-') ? 2 : 0;
}

/** The first release kept no note of the classes and styles that it had bound, as it owned them all. */
function dropUnowned(element: Element): void {
  const dom = native(element);
  for (const name of ['class', 'style']) {
    if (isBound(element, name) && !dom.hasAttribute(BOUND)) dom.removeAttribute(name);
  }
}

/** Whether a binding sets the attribute `name`, so that it holds a rendered value. */
function isBound(element: Element, name: string): boolean {
  return [ATTRIBUTE, 'data-attr-'].some((by) => native(element).hasAttribute(by + name));
}

/** Finds the bindings in the attributes of one element. */
export function readAttributes(element: Element, context: CompileContext): void {
  const dom = native(element);
  if (context.restored && !context.morph) dropUnowned(element);
  let needsMarker = false;
  const addHoles = (name: string, pieces: string[]): void => {
    const prepare = (): Bind<HTMLElement> => attributeHoles.get()(pieces, element, name);
    const label = labelFor(element, name, `{{ ${pieces[1]} }}`);
    addPart(context, element as HTMLElement, label, prepare, name + encodePieces(pieces));
    needsMarker = true;
  };

  for (const warning of hooks.value.checkAttributes?.(element) ?? []) {
    addPart(context, element, warning, () => (_, scope) => scope.host.warn(warning));
  }
  if (!context.host && dom.hasAttribute('autofocus')) {
    const check: Bind = (copy, scope) => hooks.value.checkAutofocus?.(copy, scope.host);
    addPart(context, element, 'autofocus', () => check);
  }

  const attributes = [...dom.attributes].sort((a, b) => bindingOrder(a) - bindingOrder(b));
  for (const attribute of attributes) {
    const { name, value: source } = attribute;
    const label = labelFor(element, name, source);
    const add = (prepare: () => Bind): void =>
      addPart(context, element, label, prepare, `${name}=${source}`);
    const isRendered = isBound(element, name);
    const [prepare, rest = ''] =
      findBinding(name) ?? (name === 'data-bind' ? [textBinding.value] : []);
    if (name.startsWith(ATTRIBUTE)) {
      addHoles(name.slice(ATTRIBUTE.length), JSON.parse(source) as string[]);
    } else if (prepare && !isRendered) {
      add(() => {
        assertSafe(element, '');
        return prepare({ element, name: rest, source, label });
      });
      // `data-attrs` adds no attribute that its object does not name.
      needsMarker ||= name !== 'data-attrs';
    } else if (!name.startsWith('data-sk-')) {
      const pieces = piecesOf(element, attribute, context);
      const marker = ATTRIBUTE + name.toLowerCase();
      if (pieces.length === 1) {
        if (!name.startsWith('data-') || isRendered) continue;
        const feature = featureOfBinding(name);
        add(() =>
          awaitBinding(name, source, label, feature ? [name, feature] : undefined, context),
        );
      } else if (context.morph && isRendered) {
        // These are a rendered value's braces, or else the holes that the marker adds a part for.
        if (dom.getAttribute(marker) === encodePieces(pieces)) dom.removeAttribute(name);
      } else {
        dom.removeAttribute(name);
        addHoles(name, pieces);
        // A state element in a row needs to know that a key is on its way.
        if (context.host || isKeyAttribute(element, name)) {
          dom.setAttribute(marker, encodePieces(pieces));
        }
      }
    }
  }
  if (needsMarker && context.host) dom.setAttribute(BOUND, '');
}
