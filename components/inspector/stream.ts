import { count, summarizePatch } from './summary.js';
import { make, setAttribute, setChildren } from './dom.js';
import type { HistoryEntry } from './history.js';

/** How many patches of one change are listed. The rest are only counted. */
const MAX_PATCHES = 5;

const rendered = new WeakMap<HistoryEntry, HTMLElement>();

function renderEntry({ change: { patches, origin, label }, time }: HistoryEntry): HTMLElement {
  const lines = patches.slice(0, MAX_PATCHES).map((patch) => {
    const [path, change] = summarizePatch(patch);
    return make('div', { class: 'patch' }, make('b', {}, path), ` ${change}`);
  });
  const more = patches.length - lines.length;
  if (more) lines.push(make('div', { class: 'patch' }, `and ${count(more, 'more change')}`));
  const badges = make('span', { class: 'badges' });
  if (label) badges.append(make('span', { class: 'good' }, label), ' ');
  badges.append(make('span', { class: origin === 'remote' ? 'warning' : '' }, origin));
  const clock = make('time', {}, new Date(time).toTimeString().slice(0, 8));
  return make('li', {}, clock, ' ', make('div', {}, ...lines), ' ', badges);
}

/** Shows `entries` in `list`, the latest first. */
export function renderStream(list: Element, entries: readonly HistoryEntry[]): void {
  const nodes = entries.map((entry) => {
    if (!rendered.has(entry)) rendered.set(entry, renderEntry(entry));
    const node = rendered.get(entry)!;
    setAttribute(node, 'aria-description', entry.undone ? 'undone' : undefined);
    return node;
  });
  setChildren(list, nodes.reverse());
}
