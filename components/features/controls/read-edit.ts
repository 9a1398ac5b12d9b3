import type { Control } from './control.js';
import { makesList, toggle } from './group.js';
import { checkbox, hasValue } from './kinds/check.js';
import type { Kind } from './kinds/kind.js';
import type { ControlModel } from './model.js';
import { constraints } from './slots.js';
import { Unreadable } from './unreadable.js';

/** The bindings of the same kind and path as `binding`, itself included. */
export function peersOf<B extends Peer>(binding: B, all: () => B[]): B[] {
  const path = binding.model.path?.();
  if (!path) return [binding];
  const stored = binding.model.current();
  const peers = all().filter(
    ({ kind, model }) =>
      kind === binding.kind && model.current() === stored && model.path?.() === path,
  );
  return peers.includes(binding) ? peers : [binding];
}

interface Peer {
  readonly control: Control;
  readonly model: ControlModel;
  readonly kind: Kind | undefined;
  readonly sample: unknown;
}

/** The value that an edit stores, or an `Unreadable`. A checkbox may change a list that it shares with `peers`. */
export function readEdit(
  binding: Peer,
  stored: unknown,
  peers: () => Peer[],
): { value: unknown; isInList: boolean } {
  const { control, kind, sample } = binding;
  const boxes =
    kind === checkbox && (hasValue(control) ? peers() : [binding]).map((one) => one.control);
  if (boxes && makesList(boxes, stored))
    return { value: toggle(control, boxes, stored, sample), isInList: true };
  const value = kind!.read(control, sample, stored);
  const isChecked = control.hasAttribute('data-bind-valid') && !(value instanceof Unreadable);
  const problem = isChecked && constraints.get().problemOf(control);
  return { value: problem ? new Unreadable(problem) : value, isInList: false };
}
