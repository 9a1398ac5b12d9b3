import type { Control } from './control.js';
import type { Kind } from './kinds/kind.js';

/** The state behind a control. */
export interface ControlModel {
  /** The value in memory now. */
  current(): unknown;
  /** Whether the value is still on its way. When that ends, call `refresh`. */
  loading(): boolean;
  write(value: unknown): void;
  /** Puts back what was stored before an edit that became unreadable, if `write` cannot. */
  takeBack?(value: unknown): void;
  /** The path as text. Checkboxes with the same one make a list. */
  path?(): string;
  /** The control is a copy of a rendered one: what it holds is stale, and was not typed. */
  restored?: boolean;
  /** Hears of every edit before it is written, also of one that cannot be read. */
  edited?(): void;
}

/** A bound control, as its neighbours and its form see it. */
export interface Bound {
  readonly control: Control;
  readonly port: ControlModel;
  /** Missing until a custom element is defined, and after `dispose`. */
  readonly kind: Kind | undefined;
  /** A stored value whose type choices follow. */
  readonly like: unknown;
  /** Call it at the start, and whenever the state or its loading may have changed. */
  refresh(): void;
  /** Shows the same value again, after the control has lost it or its choices have changed. */
  redraw(): void;
  /** Takes up a change that fired no event, as some autofills make. */
  pull(): void;
  dispose(): void;
}

/** A property, not a WeakMap: it is cheaper for ten thousand rows. */
const BINDING = Symbol();
type Marked = Element & { [BINDING]?: Bound };

export function bindingOf(element: Element): Bound | undefined {
  return (element as Marked)[BINDING];
}

export function setBinding(element: Element, binding: Bound | undefined): void {
  (element as Marked)[BINDING] = binding;
}

export function wasEverBound(element: Element): boolean {
  return BINDING in element;
}

/** The bindings of the elements with `data-bind` under `root`. */
export function bindingsIn(root: Node): Bound[] {
  const elements = (root as ParentNode).querySelectorAll('[data-bind]');
  return [...elements].flatMap((element) => bindingOf(element) ?? []);
}

/** The controls of one kind that are bound to the same path as `own`, itself included. */
export function peersOf(own: Bound): Bound[] {
  const path = own.port.path?.();
  if (!path) return [own];
  const stored = own.port.current();
  const peers = bindingsIn(own.control.getRootNode()).filter(
    ({ kind, port }) => kind === own.kind && port.current() === stored && port.path?.() === path,
  );
  return peers.includes(own) ? peers : [own];
}
