import { internalsOf } from '../interop.js';
import { pathText } from '../path/format.js';
import { parsePath } from '../path/parse.js';
import type { Path } from '../path/segments.js';
import { move } from '../store/operations.js';
import type { UntypedStore, WriteResult } from '../store/types.js';
import { scratchTree } from '../tree/working-tree.js';

/** `store.move`, also for a store that a copy of the first release has made, which lacks it. */
export function moveIn(store: UntypedStore, path: Path, position: number): Promise<WriteResult> {
  return store.move?.(path, position) ?? moveByTransform(store, path, position);
}

async function moveByTransform(
  store: UntypedStore,
  path: Path,
  position: number,
): Promise<WriteResult> {
  const segments = parsePath(path);
  const [key] = segments;
  let data: unknown;
  await internalsOf(store).transform([key], (value) => {
    const tree = scratchTree();
    tree.root[key] = value;
    data = move(tree, segments, position);
    return tree.root[key];
  });
  return { key: pathText(path), data };
}
