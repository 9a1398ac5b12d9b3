import { forgetIndex, moveIndex, updateIndex } from './ids.js';
import { ownChild, isContainer, isFrozen, setChild, type Container } from './nodes.js';
import type { ExactPatch, ListEdit } from './patch.js';

/** Up to this many edits, splicing beats building the list anew. */
const FEW_EDITS = 16;

/** `container` itself, or a copy of it if it is frozen. */
function editable(container: unknown): Container {
  if (!isContainer(container)) throw new RangeError('A patch leads through a missing value.');
  if (!isFrozen(container)) return container;
  if (!Array.isArray(container)) return { ...container };
  const copy = [...container];
  moveIndex(container, copy);
  return copy;
}

function editList(list: unknown[], edits: readonly ListEdit[]): void {
  const leaving: number[] = [];
  const arriving: { to: number; item: unknown }[] = [];
  for (const { from, to, item } of edits) {
    if (from !== undefined) leaving.push(from);
    if (to !== undefined) arriving.push({ to, item: from === undefined ? item : list[from] });
  }
  leaving.sort((a, b) => b - a);
  const length = list.length - leaving.length + arriving.length;
  if (leaving[0]! >= list.length || (arriving.at(-1)?.to ?? -1) >= length) {
    throw new RangeError('A patch reaches past the end of its list.');
  }

  if (edits.length <= FEW_EDITS || (!leaving.length && arriving[0]!.to === list.length)) {
    for (const from of leaving) updateIndex(list, { from, item: list.splice(from, 1)[0] });
    for (const edit of arriving) {
      if (edit.to === list.length) list.push(edit.item);
      else list.splice(edit.to, 0, edit.item);
      updateIndex(list, edit);
    }
    return;
  }

  const gone = new Set(leaving);
  const staying = list.filter((_, position) => !gone.has(position));
  for (let to = 0, arrived = 0; to < length; to++) {
    list[to] = arriving[arrived]?.to === to ? arriving[arrived++]!.item : staying[to - arrived];
  }
  list.length = length;
  forgetIndex(list);
}

/**
 * Applies a patch below `root`, which must not be frozen. Frozen nodes on the way are replaced by
 * copies and all others change in place, so a write costs the depth of its path, not the size of
 * the collection. Where it replaced nodes, it returns the patch that puts the originals back.
 */
export function applyPatch(root: Container, patch: ExactPatch): ExactPatch | undefined {
  const { path } = patch;
  const depth = patch.op === 'set' ? path.length - 1 : path.length;
  let restore: ExactPatch | undefined;
  let parent: Container = root;
  let node: Container = root;
  for (let i = 0; i < depth; i++) {
    const child = ownChild(node, path[i]!);
    parent = node;
    node = editable(child);
    if (node !== child) {
      setChild(parent, path[i]!, node);
      restore ??= { op: 'set', path: path.slice(0, i + 1), value: child, previous: node };
    }
  }

  if (patch.op === 'list') {
    editList(node as unknown[], patch.edits);
    return restore;
  }
  const step = path[depth]!;
  if (Array.isArray(node)) forgetIndex(node);
  else if (Array.isArray(parent)) forgetIndex(parent, step as string);
  if (patch.value === undefined && !Array.isArray(node)) delete node[step];
  else setChild(node, step, patch.value);
  return restore;
}

/** Applies patches whose paths start at `value`, and gives the result. Unfrozen nodes change. */
export function applyAll(value: unknown, patches: readonly ExactPatch[]): unknown {
  for (const patch of patches) {
    if (patch.op === 'set' && !patch.path.length) value = patch.value;
    else applyPatch((value = editable(value)), patch);
  }
  return value;
}
