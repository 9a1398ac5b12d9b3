import { SCOPE } from '../../interop.js';
import { focusedNear, innermostFocus } from '../../template/focus.js';
import { native, parentOf } from '../../template/native.js';
import type { Scope, Scoped } from '../../template/scope.js';
import { Row, type RowOwner } from './row.js';

/** The row of `owner` that `node` stands in. */
function rowAround(node: Node | null, owner: RowOwner): Row | undefined {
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

/** Calls `onEnd` when the focus has left `row`. Gives the function that stops waiting for that. */
export function awaitEndOfEdit(row: Row, onEnd: () => void): () => void {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  const root = row.block.end.getRootNode();
  let isPressed = false;
  const check = (): void => {
    if (!isPressed && focusedRow(row.block) !== row) onEnd();
  };
  // A row that went at the press of a button would shift what is being clicked.
  addEventListener('pointerdown', () => (isPressed = true), options);
  for (const type of ['pointerup', 'pointercancel', 'keyup']) {
    const release = (): void => {
      isPressed = false;
      // This also notices a field that a key has hidden or removed, which may fire no `focusout`.
      setTimeout(check);
    };
    addEventListener(type, release, options);
  }
  root.addEventListener(
    'focusout',
    (event) => rowAround((event as FocusEvent).relatedTarget as Node, row.block) === row || check(),
    options,
  );
  return () => listening.abort();
}
