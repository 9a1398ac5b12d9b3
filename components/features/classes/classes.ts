import { isPlainObject } from '../../../src/tree/nodes.js';
import { splitClasses, withOwnership, type Binder } from '../../template/bindings/ownership.js';
import { native } from '../../template/native.js';

/** The classes that a string, a list or an object of conditions turns on, or else off. */
function classesOf(value: unknown, isOn: boolean): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => classesOf(item, isOn));
  if (isPlainObject(value)) {
    return Object.keys(value).flatMap((key) => (!!value[key] === isOn ? splitClasses(key) : []));
  }
  return isOn && value != null && typeof value !== 'boolean' ? splitClasses(String(value)) : [];
}

/**
 * Shows the classes of `value`, and leaves those of the markup and of other scripts alone.
 * The `fixed` ones stand beside the holes of a `class`: once set, a script may take them away.
 */
export function setClasses(
  element: Element,
  value: unknown,
  binder: Binder,
  fixed: readonly string[] = [],
): void {
  const dom = native(element);
  const before = dom.getAttribute('class');
  const present = splitClasses(before);
  const wanted = classesOf(value, true);
  const off = classesOf(value, false);
  withOwnership(element, (ownership) => {
    const { [binder]: owned = [], ...others } = (ownership.class ??= {});
    const ofOthers = Object.values(others).flat();
    const own = wanted.filter(
      (name) => owned.includes(name) || ofOthers.includes(name) || !present.includes(name),
    );
    ownership.class[binder] = own;
    const shown = own.filter(
      (name) => present.includes(name) || !fixed.includes(name) || !owned.includes(name),
    );
    const stays = (name: string): boolean =>
      wanted.includes(name)
        ? !own.includes(name)
        : ofOthers.includes(name) ||
          dom.hasAttribute(`data-class-${name}`) ||
          !(owned.includes(name) || off.includes(name));
    // The new classes stand where the old ones did, so the same value gives the same text.
    const first = present.findIndex((name) => owned.includes(name));
    const at = first >= 0 ? first : binder === 'holes' ? 0 : present.length;
    const [head, tail] = [present.slice(0, at), present.slice(at)];
    const after = [...new Set([...head.filter(stays), ...shown, ...tail.filter(stays)])].join(' ');
    if (!after && (value == null || value === false)) dom.removeAttribute('class');
    else if (after !== before) dom.setAttribute('class', after);
  });
}

/** `data-class-NAME`. */
export function setClass(element: HTMLElement, value: unknown, name: string): void {
  const dom = native(element);
  // Most rows have no class at all, and asking for their `classList` would allocate one.
  if (value || dom.hasAttribute('class')) dom.classList.toggle(name, !!value);
}
