/** The events that begin and end a drag. A native one cancels the pointer just after it has begun. */
const PHASES: Record<string, [kind: string, isOn: boolean]> = {
  pointerdown: ['pointer', true],
  pointerup: ['pointer', false],
  pointercancel: ['pointer', false],
  dragstart: ['native', true],
  drop: ['native', false],
  dragend: ['native', false],
};

const underWay = new Set<string>();
let isWatching = false;

function note({ type }: Event): void {
  const [kind, isOn] = PHASES[type]!;
  // A drag whose element has been removed never reports its end.
  if (type === 'pointerdown') underWay.clear();
  if (isOn) underWay.add(kind);
  else underWay.delete(kind);
}

export function watchDrags(): void {
  if (isWatching) return;
  isWatching = true;
  for (const type in PHASES) addEventListener(type, note, { capture: true, passive: true });
}

/** Whether the user may be dragging something at this moment. */
export function isDragging(): boolean {
  return underWay.size > 0;
}
