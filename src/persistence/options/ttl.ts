import { setKey } from '../../tree/working-tree.js';
import { equal } from '../../tree/equal.js';
import type { DeclaredKey, KeyInUse, Option, OptionHost } from '../option.js';

/** The longest delay that `setTimeout` takes. */
const MAX_DELAY = 2 ** 31 - 1;

function hasExpired({ declaration }: DeclaredKey, writtenAt: number, now: number): boolean {
  return writtenAt > 0 && now - writtenAt >= declaration.ttl!;
}

/** `ttl`: a value that nobody has written for that long goes back to its defaults. */
export function ttlOption(host: OptionHost): Option {
  const { core } = host;
  const timers = new Map<string, ReturnType<typeof setTimeout>>();

  function stopTimer({ name }: DeclaredKey): void {
    clearTimeout(timers.get(name));
    timers.delete(name);
  }

  /** Looks at a key when its time runs out, so that subscribers hear of that without a read. */
  function startTimer(key: KeyInUse): void {
    if (!key.isReady || core.closing.signal.aborted) return;
    stopTimer(key);
    const delay = key.writtenAt + key.declaration.ttl! - Date.now();
    // The key may have been declared anew, without the option.
    if (!(delay >= 0)) return;
    const check = (): void => {
      expireIfDue(key);
      startTimer(key); // The key may have been written since the timer was set.
    };
    const timer = setTimeout(check, Math.min(delay + 1, MAX_DELAY));
    timers.set(key.name, timer);
    (timer as { unref?: () => void }).unref?.(); // The timer must not keep Node running.
  }

  function expireIfDue(key: KeyInUse): void {
    const { defaults, memory, notifier } = core;
    if (memory.isChanging || !key.isReady || key.pending) return;
    if (!hasExpired(key, key.writtenAt, Date.now())) return;
    const value = defaults.at([key.name]);
    if (equal(memory.root[key.name], value)) return;
    notifier.pauseDuring(() => {
      memory.change({ origin: 'storage' }, (tree) => setKey(tree, key.name, value));
      // Disk decides: another tab may have written the key since.
      host.reload(key);
    });
  }

  return {
    checks: {
      ttl: [(value) => typeof value === 'number' && value > 0, 'a positive number of milliseconds'],
    },
    settingOf: ({ ttl }) => ttl,
    isTimed: true,
    advance(reading, { time }, key) {
      // A value that equals its defaults never expires.
      const isDue = hasExpired(key, reading.time, time) && !equal(reading.value, key.defaults);
      return isDue ? { ...reading, value: undefined, isDropped: true } : reading;
    },
    onUse: expireIfDue,
    onRefresh: startTimer,
    onEvict: stopTimer,
    onClose: () => timers.forEach((timer) => clearTimeout(timer)),
  };
}
