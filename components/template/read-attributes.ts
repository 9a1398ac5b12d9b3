import { prepareAttribute } from './bindings/interpolation.js';
import { assertSafe } from './bindings/safety.js';
import { bindings, findBinding } from './bindings/table.js';
import type { Bind } from './content.js';
import { labelFor } from './errors.js';
import { splitHoles } from './holes.js';
import { ATTRIBUTE, encodeParts, RENDERED } from './markers.js';
import { addPart, isStateElement, type CompileContext } from './compile-context.js';
import { Effect } from './watcher.js';

/** Binds an attribute that is no binding yet, should `defineBinding` make it one. */
function awaitBinding(attribute: string, source: string, label: string): Bind {
  return (element, scope) => {
    new Effect(scope, label, (watcher) => {
      const [prepare, name = ''] = findBinding(attribute) ?? [];
      if (prepare) prepare({ element, name, source, label })(element, scope);
      else bindings.get(watcher);
    }).run();
  };
}

/** The holes in an attribute as it is written; one part means none. */
function partsOf(element: Element, { name, value }: Attr, reading: CompileContext): string[] {
  if (reading.literal || reading.restored || element.hasAttribute(RENDERED)) return [value];
  // A state element's attributes are paths and JSON already, and `onclick` holds a script.
  if (isStateElement(element)) return name === 'init' ? [value] : splitHoles(value);
  return splitHoles(value, name.startsWith('on') ? undefined : reading.shorthand);
}

/** A control's kind may depend on its other bindings, and its handlers must see what it wrote. */
function turnOf({ name }: Attr): number {
  return name === 'data-bind' ? 1 : name.startsWith('data-on-') ? 2 : 0;
}

/** Finds the bindings in the attributes of one element. */
export function readAttributes(element: Element, reading: CompileContext): void {
  const addHoles = (name: string, parts: string[]): void =>
    addPart(reading, element as HTMLElement, labelFor(element, name, `{{ ${parts[1]} }}`), () => {
      assertSafe(element, name);
      return prepareAttribute(parts, element, name);
    });

  const attributes = [...element.attributes].sort((a, b) => turnOf(a) - turnOf(b));
  for (const attribute of attributes) {
    const { name, value: source } = attribute;
    const label = labelFor(element, name, source);
    const isRendered = [ATTRIBUTE, 'data-attr-'].some((by) => element.hasAttribute(by + name));
    const binding = findBinding(name);
    if (name.startsWith(ATTRIBUTE)) {
      addHoles(name.slice(ATTRIBUTE.length), JSON.parse(source) as string[]);
    } else if (binding && !isRendered) {
      addPart(reading, element, label, () => {
        assertSafe(element, '');
        return binding[0]({ element, name: binding[1], source, label });
      });
    } else if (!name.startsWith('data-sk-')) {
      const parts = partsOf(element, attribute, reading);
      if (parts.length > 1) {
        element.removeAttribute(name);
        addHoles(name, parts);
        // A state element in a row needs to know that a key is on its way.
        if (reading.host || name === 'key') {
          element.setAttribute(ATTRIBUTE + name.toLowerCase(), encodeParts(parts));
        }
      } else if (name.startsWith('data-') && !isRendered) {
        addPart(reading, element, label, () => awaitBinding(name, source, label));
      }
    }
  }
}
