import { prepareAttribute } from './bindings/interpolation.js';
import { assertSafe } from './bindings/safety.js';
import { prepareDataBind } from './bindings/text.js';
import {
  addPart,
  bindLater,
  isKeyAttribute,
  isStateElement,
  type CompileContext,
} from './compile-context.js';
import type { Bind } from './content.js';
import { labelFor } from './errors.js';
import { splitHoles } from './holes.js';
import { ATTRIBUTE, encodePieces, RENDERED } from './markers.js';
import { missingFeature } from './missing.js';
import { findBinding, hooks, type Prepare } from './registry.js';

/** Binds an attribute once it is a binding: `defineBinding` or a feature may yet make it one. */
function awaitBinding(attribute: string, source: string, label: string, markup?: string): Bind {
  const find = (element: Element): Bind | undefined => {
    const [prepare, name = ''] = findBinding(attribute) ?? [];
    return prepare?.({ element, name, source, label });
  };
  return bindLater(label, find, markup);
}

/** Without the controls feature, `data-bind` shows text, and a control waits for that feature. */
const prepareTextOnly: Prepare = (directive) => {
  const { source, label } = directive;
  return prepareDataBind(
    directive,
    awaitBinding('data-bind', source, label, 'data-bind on a control'),
  );
};

/** The holes in an attribute as it is written; one piece means none. */
function piecesOf(element: Element, { name, value }: Attr, context: CompileContext): string[] {
  if (context.literal || context.restored || element.hasAttribute(RENDERED)) return [value];
  // A state element's attributes are paths and JSON already, and `onclick` holds a script.
  if (isStateElement(element)) return name === 'init' ? [value] : splitHoles(value);
  return splitHoles(value, name.startsWith('on') ? undefined : context.shorthand);
}

/** `data-bind` binds after a bound `type`, and before the handlers, which must see what it wrote. */
function bindingOrder({ name }: Attr): number {
  return name === 'data-bind' ? 1 : name.startsWith('data-on-') ? 2 : 0;
}

/** Finds the bindings in the attributes of one element. */
export function readAttributes(element: Element, context: CompileContext): void {
  const addHoles = (name: string, pieces: string[]): void =>
    addPart(context, element as HTMLElement, labelFor(element, name, `{{ ${pieces[1]} }}`), () => {
      assertSafe(element, name);
      return prepareAttribute(pieces, element, name);
    });

  for (const warning of hooks.value.checkAttributes?.(element) ?? []) {
    addPart(context, element, '', () => (_, scope) => scope.host.warn(warning));
  }

  const attributes = [...element.attributes].sort((a, b) => bindingOrder(a) - bindingOrder(b));
  for (const attribute of attributes) {
    const { name, value: source } = attribute;
    const label = labelFor(element, name, source);
    const isRendered = [ATTRIBUTE, 'data-attr-'].some((by) => element.hasAttribute(by + name));
    const [prepare, rest = ''] =
      findBinding(name) ?? (name === 'data-bind' ? [prepareTextOnly] : []);
    if (name.startsWith(ATTRIBUTE)) {
      addHoles(name.slice(ATTRIBUTE.length), JSON.parse(source) as string[]);
    } else if (prepare && !isRendered) {
      addPart(context, element, label, () => {
        assertSafe(element, '');
        return prepare({ element, name: rest, source, label });
      });
    } else if (!name.startsWith('data-sk-')) {
      const pieces = piecesOf(element, attribute, context);
      if (pieces.length > 1) {
        element.removeAttribute(name);
        addHoles(name, pieces);
        // A state element in a row needs to know that a key is on its way.
        if (context.host || isKeyAttribute(element, name)) {
          element.setAttribute(ATTRIBUTE + name.toLowerCase(), encodePieces(pieces));
        }
      } else if (name.startsWith('data-') && !isRendered) {
        addPart(context, element, label, () =>
          awaitBinding(name, source, label, missingFeature(name) && name),
        );
      }
    }
  }
}
