import { listenToPage } from '../../../page-events.js';
import { valueAt } from '../../../tree/lookup.js';
import { createWarner } from '../../../warn.js';
import type { KeyInUse, Option, OptionHost } from '../../option.js';
import { CopySlots } from './slots.js';

/**
 * `instant`: views are shown a copy of the key while it loads. A copy never enters memory, so no
 * operation, subscriber or commit can take a stale one for the truth.
 */
export function instantOption(host: OptionHost): Option {
  const { core } = host;
  const slots = new CopySlots(host.databaseName);
  /** The copies that views are shown in place of memory, by key. */
  const shown = new Map<string, unknown>();
  const changed = new Set<KeyInUse>();
  const warn = createWarner();

  function show(key: KeyInUse): void {
    const copy = key.declaration.instant ? slots.read(key) : undefined;
    if (copy === undefined) return hide(key);
    shown.set(key.name, copy);
    core.memory.invalidate(key.name);
  }

  function hide({ name }: KeyInUse): void {
    if (shown.delete(name)) core.memory.invalidate(name);
  }

  /** Brings the key's copy up to date in a microtask, which even a page that is leaving gets. */
  function update(key: KeyInUse): void {
    if (!key.isLoading) hide(key);
    if (!changed.size) {
      queueMicrotask(() => {
        changed.forEach(store);
        changed.clear();
      });
    }
    changed.add(key);
  }

  function hasWaitingWrite({ name }: KeyInUse): boolean {
    return core.scheduler.waiting.some(({ operations }) =>
      operations.some(({ path, access }) => path[0] === name && /write|erase/.test(access)),
    );
  }

  function store(key: KeyInUse): void {
    const { name, declaration } = key;
    if (!declaration.instant && !slots.has(key)) return;
    // A write that waits for the load may be stored at `pagehide`, with a result that is not known.
    if (key.isLoading && !hasWaitingWrite(key)) return;
    if (slots.write(key, key.isSound ? core.memory.root[name] : undefined)) return;
    warn(
      `The instant key "${name}" is over 16 kB or holds a Blob, so it has no copy and shows ` +
        'only once it has loaded. Move what must show at once into a small key of its own.',
    );
  }

  function openIfUnused(name: string): void {
    if (!host.keys.has(name) && host.declarationOf(name)?.instant) host.open(name);
  }

  function onPageShow(event: Event): void {
    // A page that returns from the back/forward cache is behind until it has read its keys again.
    if (!(event as PageTransitionEvent).persisted) return;
    for (const key of host.keys.values()) if (key.matchesLog) show(key);
  }

  let isListening = false;

  return {
    checks: { instant: [(value) => typeof value === 'boolean', 'true or false'] },
    // A page that only persists a key keeps up the copy that another page shows.
    settingOf: () => true,
    onOpen(key) {
      if (!key.isLoading) return;
      if (!isListening) listenToPage({ pageshow: onPageShow }, core.closing.signal);
      isListening = true;
      show(key);
      update(key);
    },
    onRedeclare(key) {
      if (key.isLoading && !(key.name in core.memory.root)) show(key);
      update(key);
    },
    onUse: (key, reason) => reason === 'operation' && key.isLoading && update(key),
    onWrite: update,
    onRefresh: update,
    onEvict: (key) => changed.delete(key) && store(key),
    peek(path) {
      const [name] = path;
      if (!(name in core.memory.root)) openIfUnused(name);
      return shown.has(name) ? { value: valueAt(shown.get(name), path.slice(1)) } : undefined;
    },
    // A tab of the first release writes keys and leaves their copies, so this tab loads them.
    onMessage: (names) => (names ? names.forEach(openIfUnused) : slots.erase('*')),
    onErase: (family) => slots.erase(family),
  };
}
