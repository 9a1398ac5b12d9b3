import { sharedMap } from '../../interop.js';
import type { Pattern, Segment } from '../../path/segments.js';
import { randomId } from '../../random-id.js';
import { equal } from '../../tree/equal.js';
import type { SharedText } from '../../tree/shared-text.js';
import type { TextAddOn } from '../add-ons.js';
import { charactersOf, prefixOf } from '../document/characters.js';
import type { TextWriter } from '../document/node.js';
import { fillPositions } from '../document/positions.js';
import { diffText, mergeText, moveOffset } from './diff.js';

const write: TextWriter = (node, start, value, tag) => {
  const before = charactersOf(node, start);
  const after: { segment?: string; position?: string; text: string }[] = [];
  const cells: [segment: string, text: string | undefined][] = [];
  let at = 0;
  for (const hunk of diffText(
    before.map(({ text }) => text),
    [...value],
  )) {
    while (at < hunk.start) after.push(before[at++]!);
    while (at < hunk.end) cells.push([before[at++]!.segment, undefined]);
    for (const text of hunk.added) after.push({ text });
  }
  while (at < before.length) after.push(before[at++]!);

  // A position can come again after its character was deleted, and a cell's name must not.
  const [prefix, writer] = [prefixOf(start), randomId(1)];
  fillPositions(
    after.map(({ position }) => position),
    tag,
  ).forEach((position, i) => {
    const { segment, position: old, text } = after[i]!;
    if (position === old) return;
    if (segment) cells.push([segment, undefined]);
    cells.push([`${prefix}${position}.${writer}`, text]);
  });
  return cells;
};

function keepCaret(element: Element): (() => void) | undefined {
  const control = element as HTMLTextAreaElement;
  const { value, selectionStart, selectionEnd, selectionDirection } = control;
  if (typeof selectionStart !== 'number' || !control.matches(':focus')) return undefined;
  return () => {
    if (control.value === value) return;
    const [start, end] = [selectionStart, selectionEnd].map((at) =>
      moveOffset(value, control.value, at),
    );
    control.setSelectionRange(start!, end!, selectionDirection);
  };
}

const SHARED_TEXT: SharedText = { merge: mergeText, keepCaret };

function matches(pattern: Pattern, path: readonly Segment[]): boolean {
  const fits = (part: Pattern[number], at: number): boolean =>
    typeof part === 'symbol' || equal(part, path[at]);
  return pattern.length === path.length && pattern.every(fits);
}

export const textAddOn: TextAddOn = {
  write,
  merge: mergeText,
  announce(store, key, patterns) {
    const isText = (path: readonly Segment[]): boolean => patterns.some((p) => matches(p, path));
    sharedMap(store, 'sharedTexts').set(key, (path: readonly Segment[]) =>
      isText(path) ? SHARED_TEXT : undefined,
    );
  },
};
