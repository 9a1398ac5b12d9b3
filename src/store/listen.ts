import { StateError } from '../errors.js';
import { formatPath, pathText } from '../path/format.js';
import { parsePattern } from '../path/parse.js';
import { ANY, type Path, type Pattern } from '../path/segments.js';
import { expandPattern } from '../tree/lookup.js';
import type { Core } from './core.js';
import { createNotice, deliver } from './memory.js';
import { subscribe, type Subscription } from './subscriptions.js';
import type { Change, Notice, SubOptions, Unsubscribe } from './types.js';

export function checkFunction<T>(value: T, caller: string): T {
  if (typeof value === 'function') return value;
  throw new StateError('value', `${caller} needs a function, but got ${typeof value}.`);
}

/** Adds a listener to a set. The same function may be added twice, and each ends on its own. */
export function listen<T>(
  listeners: Set<(value: T) => void>,
  callback: (value: T) => void,
): Unsubscribe {
  const listener = (value: T): void => callback(value);
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function onChange(
  { memory, notifier }: Core,
  callback: (change: Change) => void,
): Unsubscribe {
  checkFunction(callback, 'onChange()');
  const observer = (change: Change): void =>
    notifier.send(() => memory.changeObservers.has(observer) && callback(change));
  memory.changeObservers.add(observer);
  return () => void memory.changeObservers.delete(observer);
}

/** Subscribes, which loads the key and keeps it in memory until the subscription ends. */
export function attach(core: Core, pattern: Pattern, subscription: Subscription): Unsubscribe {
  const [key] = pattern;
  if (typeof key === 'string') core.scheduler.use(key, 'subscription');
  return subscribe(core.memory.subscriptions, pattern, subscription, () =>
    core.storage.cache?.trimSoon(),
  );
}

export function sub(
  core: Core,
  path: Path,
  callback: (notice: Notice) => void,
  { immediate, when, signal }: SubOptions = {},
): Unsubscribe {
  const pattern = parsePattern(path);
  checkFunction(callback, 'sub()');
  if (signal?.aborted) return () => {};
  const key = pattern.includes(ANY) ? undefined : pathText(path);
  const subscriber = when
    ? (notice: Notice): unknown => when(notice.data, notice.previous) && callback(notice)
    : callback;
  // An `immediate` subscription is inactive until its first call, or it would hear the load twice.
  const subscription: Subscription = { active: !immediate, subscriber, key };
  const detach = attach(core, pattern, subscription);
  let hasEnded = false;
  const end = (): void => {
    hasEnded = true;
    signal?.removeEventListener('abort', end);
    detach();
  };
  signal?.addEventListener('abort', end);
  if (!immediate) return end;

  const { memory, notifier, scheduler } = core;
  const [first] = pattern;
  const origin = typeof first === 'string' && !scheduler.readiness(first) ? 'storage' : 'local';
  scheduler.takeTurn(typeof first === 'string' ? [first] : [], (error) => {
    subscription.active = !hasEnded;
    if (error) return notifier.report(error);
    for (const concrete of expandPattern(memory.root, pattern)) {
      const data = memory.get(concrete);
      if (key === undefined && data === undefined) continue;
      const notice = createNotice(key ?? formatPath(concrete), data, undefined, origin);
      notifier.send(deliver(subscription, notice), notice.key);
    }
  });
  return end;
}
