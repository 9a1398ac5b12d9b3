import { compileExpression, type Expression } from '../../expression/index.js';
import type { Watcher } from '../../template/watcher.js';
import type { ListOptions } from '../repeat/options.js';

function warn(watcher: Watcher, attribute: string, remedy: string): void {
  watcher.scope.host.warn(`${watcher.label} ${attribute}: ${remedy}`);
}

/** Warns of a `sort` that gives the same for every item. A call may give anything, so it passes. */
export function checkSortReadsItem(
  watcher: Watcher,
  { names }: ListOptions,
  source: string,
  { mentions }: Expression,
): void {
  const ofItem = [...names, '$index', '$key'];
  if (source.includes('(') || mentions.some(({ path }) => ofItem.includes(path[0]))) return;
  const field = /^-?([\w.]+)$/.exec(source.trim())?.[1] ?? 'name';
  warn(
    watcher,
    `sort="${source}"`,
    `This never reads the item, so it orders nothing. Write it like sort="${names[0]}.${field}".`,
  );
}

/** Call when `sort` has given NaN. Warns if that came from a minus in front of a text. */
export function checkNegatedText(watcher: Watcher, source: string): void {
  const operand = /^\s*-([^-].*)/s.exec(source)?.[1];
  if (!operand || typeof compileExpression(operand).evaluate(watcher) !== 'string') return;
  warn(
    watcher,
    `sort="${source}"`,
    `A minus cannot reverse text. Write sort="${operand}" order="desc".`,
  );
}
