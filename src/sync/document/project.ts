import type { Step } from '../../path/segments.js';
import { equal } from '../../tree/equal.js';
import { longestIncreasing } from '../../tree/increasing.js';
import type { Fields } from '../../tree/nodes.js';
import type { ExactPatch, ListEdit } from '../../tree/patch.js';
import { kindOf } from './cells.js';
import { buildText } from './characters.js';
import { isIdSegment, labelOf } from './names.js';
import type { Node } from './node.js';

// From cells to values: brings what the nodes show in line with their cells.

function isVisibleField(node: Node): boolean {
  return node.isField && !node.isExcluded && (node.isLive || node.isLocal);
}

/** A default item that nobody has edited gives way to a list that does not name it. */
function isVisibleItem(node: Node): boolean {
  if (node.isLocal) return true;
  if (node.isField || !node.isLive || node.position === undefined) return false;
  const list = node.parent!.cell;
  return (list?.kind === 'list' && list.defaults?.has(node.segment)) || node.isEdited;
}

/** Whether a node shows, given that its parent does. */
export function isVisible(node: Node): boolean {
  if (!node.parent) return true;
  return node.isField ? isVisibleField(node) : isVisibleItem(node);
}

function byPosition(a: Node, b: Node): number {
  if (a.position !== b.position) return a.position! < b.position! ? -1 : 1;
  return a.segment < b.segment ? -1 : 1;
}

function childrenOf(node: Node): Node[] {
  return node.children ? [...node.children.values()] : [];
}

/** Works out a value from its cells alone, and shows it. */
function build(node: Node): unknown {
  node.hide();
  const cell = node.cell!;
  let value: unknown;
  if (node.textStart !== undefined) {
    value = buildText(node, node.textStart);
  } else if (cell.kind === 'leaf') {
    const isCounted = node.counts?.size && typeof cell.value === 'number';
    value = isCounted ? cell.value + node.counted : cell.value;
  } else if (cell.kind === 'list') {
    node.items = childrenOf(node).filter(isVisibleItem).sort(byPosition);
    value = Object.freeze(node.items.map(build));
  } else {
    const fields: Fields = isIdSegment(node.segment) ? { id: labelOf(node.segment) } : {};
    for (const child of childrenOf(node)) {
      if (isVisibleField(child)) fields[labelOf(child.segment)] = build(child);
    }
    value = Object.freeze(fields);
  }
  node.changed = undefined;
  node.isStale = false;
  node.show(value);
  return value;
}

/** One walk over the nodes whose cells have changed. */
class Projector {
  readonly patches: ExactPatch[] = [];

  /** Call for a node that is to be shown. */
  update(node: Node, path: Step[]): void {
    const kind = node.isShown && !node.isLocal && kindOf(node.value);
    if (kind === 'object' && node.cell!.kind === kind) this.#updateObject(node, path);
    else if (kind === 'list' && node.cell!.kind === kind) this.#updateList(node, path);
    else if (node.isLive) this.#replace(node, path);
    node.changed = undefined;
    node.isStale = false;
  }

  #replace(node: Node, path: Step[]): void {
    const previous = node.value;
    const value = build(node);
    if (equal(previous, value)) node.show(previous);
    else this.patches.push({ op: 'set', path, value, previous });
  }

  #updateObject(node: Node, path: Step[]): void {
    let fields: Fields | undefined;
    for (const child of node.changed ?? []) {
      const previous = child.value;
      const label = labelOf(child.segment);
      if (isVisibleField(child)) {
        this.update(child, [...path, label]);
      } else if (child.isShown) {
        child.hide();
        this.patches.push({ op: 'set', path: [...path, label], value: undefined, previous });
      }
      if (Object.is(previous, child.value)) continue;
      fields ??= { ...(node.value as Fields) };
      if (child.isShown) fields[label] = child.value;
      else delete fields[label];
    }
    if (fields) node.show(Object.freeze(fields));
  }

  #updateList(node: Node, path: Step[]): void {
    const count = this.patches.length;
    const changed = [...(node.changed ?? [])];
    const mayHaveMoved = (item: Node): boolean =>
      item.isStale || item.isShown !== isVisibleItem(item);
    if (node.isStale) this.#arrange(node, childrenOf(node), path);
    else if (changed.some(mayHaveMoved)) this.#arrange(node, changed, path);

    const items = node.items!;
    const edited = changed.filter((item) => item.isShown && (item.isStale || item.changed));
    let values = this.patches.length > count ? items.map((item) => item.value) : undefined;
    const updateAt = (at: number): void => {
      this.update(items[at]!, [...path, at]);
      if (this.patches.length === count) return;
      values ??= [...(node.value as unknown[])];
      values[at] = items[at]!.value;
    };
    if (edited.length === 1) updateAt(items.indexOf(edited[0]!));
    else if (edited.length) items.forEach((item, at) => node.changed!.has(item) && updateAt(at));
    if (values) node.show(Object.freeze(values));
  }

  /** Removes, inserts and moves items. Only `candidates` can have come or gone. */
  #arrange(node: Node, candidates: Node[], path: Step[]): void {
    const before = node.items!;
    const leaving = new Set(candidates.filter((item) => item.isShown && !isVisibleItem(item)));
    const arriving = candidates.filter((item) => !item.isShown && isVisibleItem(item));
    const edits: ListEdit[] = [];
    const placed: { item: Node; from: number }[] = [];
    before.forEach((item, from) => {
      if (leaving.has(item)) edits.push({ from, item: item.value });
      else placed.push({ item, from });
    });
    for (const item of leaving) item.hide();
    for (const item of arriving) placed.push({ item, from: -1 });
    placed.sort((a, b) => byPosition(a.item, b.item));

    const inOrder = longestIncreasing(placed.map(({ from }) => from));
    placed.forEach(({ item, from }, to) => {
      if (from < 0) edits.push({ to, item: build(item) });
      else if (!inOrder[to]) edits.push({ from, to, item: item.value });
    });
    node.items = placed.map(({ item }) => item);
    if (edits.length) this.patches.push({ op: 'list', path, edits });
  }
}

/** Shows what the cells hold now. Gives the patches that lead there from what was shown. */
export function project(root: Node): ExactPatch[] {
  const projector = new Projector();
  if (root.isLive && (root.isStale || root.changed)) projector.update(root, []);
  return projector.patches;
}
