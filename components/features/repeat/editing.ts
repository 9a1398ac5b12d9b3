import { SCOPE } from '../../interop.js';
import { focusedNear, innermostFocus } from '../../template/focus.js';
import { native, parentOf } from '../../template/native.js';
import type { Scope, Scoped } from '../../template/scope.js';
import { Row, type RowOwner } from './row.js';

/** The row of `owner` that `node` stands in. */
export function rowAround(node: Node | null, owner: RowOwner): Row | undefined {
  while (node && !(node as Scoped)[SCOPE]) node = parentOf(node);
  let scope: Scope | undefined = (node as Scoped | null)?.[SCOPE];
  while (scope && !(scope instanceof Row && scope.block === owner)) scope = scope.parent;
  return scope as Row | undefined;
}

/** The row that holds the focus. */
export function focusedRow(owner: RowOwner): Row | undefined {
  return rowAround(focusedNear(owner.end), owner);
}

/** The row with the focus in a field that takes typing. A click on a box or a button is no edit. */
export function editedRow(owner: RowOwner): Row | undefined {
  const focused = focusedNear(owner.end);
  return focused && native(innermostFocus(focused)).matches(':read-write')
    ? focusedRow(owner)
    : undefined;
}
