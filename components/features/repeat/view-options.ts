import { compileExpression, type Expression } from '../../expression/index.js';
import { reportOnce } from '../../template/errors.js';
import type { Watcher } from '../../template/watcher.js';
import type { ViewOption } from './options.js';

/** Compiles an attribute of a view. A mistake is reported, and the attribute then does not count. */
export function compileOption(
  watcher: Watcher,
  name: ViewOption,
  source: string | undefined,
): Expression | undefined {
  try {
    return source ? compileExpression(source) : undefined;
  } catch (error) {
    reportOnce(watcher.scope, error, `${watcher.label} ${name}="${source}"`);
    return undefined;
  }
}

/** 1 for an ascending `order`, and -1 for a descending one. `value` is that of its expression. */
export function directionOf(watcher: Watcher, source: string | undefined, value: unknown): number {
  const word = String(value ?? source);
  if (/^desc(ending)?$/i.test(word)) return -1;
  // An expression may have no value yet, unless it is a word that people guess for a direction.
  const isWrong =
    value == null ? /^(reversed?|down|dsc)$/.test(word) : !!value && !/^asc(ending)?$/i.test(word);
  if (isWrong) {
    watcher.scope.host.warn(
      `${watcher.label} order="${source}": "${word}" is no order. Give "asc" or "desc".`,
    );
  }
  return 1;
}
