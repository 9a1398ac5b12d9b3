import { SCOPE } from '../../interop.js';
import type { Content } from '../../template/content.js';
import { parentOf } from '../../template/native.js';
import type { Scope, Scoped } from '../../template/scope.js';
import type { Control } from '../controls/control.js';
import { nameOf } from '../form/find.js';

/** The row of a virtual list that a control stands in. */
export interface VirtualPlace {
  /** Its position among all rows. */
  readonly index: number;
  /** Names the control in a way that holds when its row is rendered again, wherever that then is. */
  readonly name: string;
  /** Whether the row's item is still in the list. Ask it after the row has gone. */
  wasScrolledAway(): boolean;
}

/** What this needs of a repeat's row. */
type MaybeRow = Scope & { key?: unknown; at?: number; virtualIndex?: number };

/** The nearest virtual row around `control` that is inside `form`. */
function rowAround(control: Element, form: Element): MaybeRow | undefined {
  let node: Scoped | null = control;
  while (node && node !== form && !node[SCOPE]) node = parentOf(node);
  let scope: MaybeRow | undefined = node === form ? undefined : node?.[SCOPE];
  while (scope && scope.virtualIndex === undefined) scope = scope.parent;
  return form.contains((scope as Partial<Content> | undefined)?.block?.end ?? null)
    ? scope
    : undefined;
}

export function virtualPlaceOf(control: Control, form: Element): VirtualPlace | undefined {
  const row = rowAround(control, form);
  if (!row) return undefined;
  const index = row.virtualIndex!;
  // A name such as `bins[7].note` changes when a row above is removed.
  const ownIndex = new RegExp(`(?<=[[.])${index}(?=[\\].]|$)`);
  const field = nameOf(control).replace(ownIndex, '');
  const isSharedRadio = control.type === 'radio' && !ownIndex.test(control.name);
  const choice = control.type === 'checkbox' ? control.value : '';
  return {
    index,
    // The radio buttons of one name have one value, whichever rows they are in.
    name: JSON.stringify(isSharedRadio ? [field] : [field, row.key ?? row.at, choice]),
    wasScrolledAway: () => row.at! >= 0 && !!row.parent?.alive,
  };
}
