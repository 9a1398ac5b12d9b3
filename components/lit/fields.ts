import type { ReactiveElement } from 'lit';
import { StateError } from '../../src/errors.js';
import { checkConnection } from './connection.js';
import type { StateElementClass } from './mixin-types.js';

/** An element that uses the mixin. Its base class need not be Lit's. */
export type FieldHost = HTMLElement & Partial<ReactiveElement> & Record<string, unknown>;

interface Accessor {
  get?(this: FieldHost): unknown;
  set(this: FieldHost, value: unknown): void;
}

/** For each element that has put off reading its changed fields, the function that reads them. */
export const deferredReads = new WeakMap<object, () => void>();

/** The setters that `defineField` has installed. */
const installed = new WeakSet<object>();

/** The nearest definition of `name` in a class, leaving out those of `HTMLElement` itself. */
function findMember(prototype: object | null, name: string): PropertyDescriptor | undefined {
  if (!prototype || prototype === globalThis.HTMLElement?.prototype) return undefined;
  return (
    Object.getOwnPropertyDescriptor(prototype, name) ??
    findMember(Object.getPrototypeOf(prototype) as object | null, name)
  );
}

/** The accessor of a state field that the class does not declare itself. */
function plainAccessor(name: string): Accessor {
  const values = new WeakMap<object, unknown>();
  return {
    get() {
      if (values.has(this)) return values.get(this);
      return Reflect.get((this.constructor as StateElementClass).stateProperties.state, name);
    },
    set(value) {
      const previous = this[name];
      values.set(this, value);
      this.requestUpdate?.(name, previous);
    },
  };
}

/** Makes `name` a reactive property of the element's class, around its own accessor if it has one. */
export function defineField(element: FieldHost, name: string): void {
  const prototype = Object.getPrototypeOf(element) as object;
  const member = findMember(prototype, name) ?? plainAccessor(name);
  const { get, set } = member;
  if (!set) {
    throw new StateError(
      'value',
      `The state field "${name}" of <${element.localName}> would replace a method or getter of ` +
        'that name. Rename the field, or follow it with a StateController.',
    );
  }
  if (installed.has(set)) return;
  const accessor: Accessor = {
    get() {
      checkConnection(this);
      deferredReads.get(this)?.();
      return get?.call(this);
    },
    set(value) {
      deferredReads.get(this)?.();
      set.call(this, value);
    },
  };
  installed.add(accessor.set);
  Object.defineProperty(prototype, name, { ...accessor, configurable: true, enumerable: true });
}

/**
 * A native class field, or a value set before the element was defined, is an own property that
 * hides the class's accessor. This hands its value to the accessor instead.
 */
export function unhide(element: FieldHost, name: string): void {
  if (!Object.hasOwn(element, name)) return;
  const value = element[name];
  delete element[name];
  element[name] = value;
}
