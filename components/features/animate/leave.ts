import { native, removeNode } from '../../template/native.js';

/** Marks the nodes of removed rows as leaving, and takes each row away when its animations end. */
export function leave(rows: ChildNode[][]): void {
  const elementsOf = (nodes: Node[]): Element[] => nodes.filter((node) => node instanceof Element);
  // Asking for animations works the styles out, so all are marked first.
  for (const element of rows.flatMap(elementsOf)) native(element).setAttribute('data-leaving', '');
  const animations = rows.map((nodes) =>
    elementsOf(nodes)
      .flatMap((element) => native(element).getAnimations({ subtree: true }))
      .filter(({ effect }) => effect?.getComputedTiming().endTime !== Infinity),
  );
  rows.forEach((nodes, i) => {
    const remove = (): void => nodes.forEach(removeNode);
    const endings = animations[i]!.map((animation) => animation.finished);
    if (endings.length) void Promise.allSettled(endings).then(remove);
    else remove();
  });
}
