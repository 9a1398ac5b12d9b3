import { formatPath, parsePath, StateError, type Path } from '../plugin.js';

/** Checks that `path` is a whole key, as `user` needs, and gives its name. */
export function parseKey(path: Path, user: string): string {
  const [key, ...rest] = parsePath(path);
  if (!rest.length) return key;
  const text = typeof path === 'string' ? path : formatPath(path);
  const message = `${user} takes a whole key, and "${text}" is a nested path. Use "${key}".`;
  throw new StateError('path', message, { path: text });
}

/** Checks an option that is a count or a span of time. */
export function checkAmount(value: unknown, option: string, path: string): void {
  if (typeof value === 'number' && value >= 0) return;
  const message = `The option "${option}" of "${path}" must be a number from 0.`;
  throw new StateError('value', message, { path });
}

export type { StoreOption } from '../plugin.js';
