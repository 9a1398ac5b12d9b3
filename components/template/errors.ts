import { StateError } from '../../src/errors.js';
import type { SharedScope } from '../interop.js';
import { native } from './native.js';

const MAX_QUOTE = 120;

/** Names a place in the markup for a message, as in `<li data-show="todo.done">`. */
export function labelFor(element: Element, attribute?: string, source = ''): string {
  const { id, localName } = native(element);
  const quote = source.length > MAX_QUOTE ? `${source.slice(0, MAX_QUOTE)}…` : source;
  const tag = `<${localName}${id && attribute !== 'id' ? ` id="${id}"` : ''}`;
  return attribute ? `${tag} ${attribute}="${quote}">` : `${tag}>${quote}`;
}

/** `cause`, with the place in the markup where it arose in front of its message. */
export function explain(cause: unknown, label: string): StateError {
  const own = cause instanceof StateError ? cause : undefined;
  const message = `${label}: ${own?.message ?? String(cause)}`;
  const error = new StateError(own?.code ?? 'expression', message, { path: own?.path, cause });
  return Object.assign(
    error,
    own?.issues && { issues: own.issues },
    own?.summary && { summary: own.summary },
  );
}

/** Reports a mistake in markup once, however many rows make it. */
export function reportOnce({ host }: SharedScope, cause: unknown, label: string): void {
  host.complain(explain(cause, label));
}

export function templateError(message: string): StateError {
  return new StateError('template', message);
}
