import { delMany } from 'idb-keyval';
import { randomId } from '../../random-id.js';
import type { DatabaseTransaction } from '../database/transaction.js';
import type { LogRecord, RecordKey } from '../log/format.js';
import type { Option, OptionHost } from '../option.js';

/** A closed tab cannot say so. Its keys are deleted when it has written none for this long. */
const ABANDONED_AFTER = 30 * 24 * 60 * 60 * 1000;

/** `scope: 'tab'`: each tab has logs of its own, whose names start with the tab's id. */
export function tabScopeOption(host: OptionHost): Option {
  let tabId: TabId | undefined;

  function prefix(): string | undefined {
    // A prerendered page has a sessionStorage of its own until it is shown, and so no tab yet.
    if ((globalThis.document as { prerendering?: boolean } | undefined)?.prerendering) {
      document.addEventListener('prerenderingchange', loadWaiting, { once: true });
      return undefined;
    }
    if (!tabId) {
      const made = (tabId = new TabId(host.databaseName));
      if (host.isAway()) made.setTaken(false);
      // The sweep only tidies up. If it fails, the next page tries again.
      host.transact('readwrite', (transaction) => made.sweep(transaction)).catch(() => {});
    }
    return tabId.id;
  }

  function loadWaiting(): void {
    for (const key of host.keys.values()) if (!key.hasLogName) host.reload(key);
  }

  return {
    checks: { scope: [(value) => value === 'tab', '"tab"'] },
    settingOf: ({ scope }) => scope,
    privateLogs: { prefix, options: { scope: 'tab' } },
    onRedeclare(key, before) {
      // The key moves to another log, and takes its value along if that one is empty.
      if (key.declaration.scope !== before.scope) key.fallback = host.core.memory.get([key.name]);
    },
    // The id is given back while the page is away, so that the tab's next page can take it.
    onAway: (isAway) => tabId?.setTaken(!isAway),
    onClose: () => tabId?.setTaken(false),
  };
}

/** Whether this page is known to follow another in its tab, so that it cannot be in a duplicate. */
function continuesTab(): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const { activationStart } = (navigation ?? {}) as { activationStart?: number };
  const { wasDiscarded } = document as { wasDiscarded?: boolean };
  return navigation?.type === 'reload' || !!activationStart || !!wasDiscarded;
}

/** Tells a frame from others that show the same address. It is empty for the first of those. */
function framePosition(): string {
  const frame = frameElement as HTMLIFrameElement | null;
  // Of a parent on another origin, only the list of its frames can be seen.
  const position = frame
    ? [...(frame.getRootNode() as Document).querySelectorAll<HTMLIFrameElement>(frame.localName)]
        .filter(({ src }) => src.split(/[?#]/)[0] === frame.src.split(/[?#]/)[0])
        .indexOf(frame)
    : Array.from({ length: parent.length }, (_, i) => parent[i]).indexOf(window);
  return position > 0 ? `#${position}` : '';
}

/**
 * The identity of this tab, kept in sessionStorage. A duplicated tab gets a copy of that storage, so
 * the id is marked as taken while a page uses it, and a page that finds it taken makes its own.
 */
class TabId {
  /** Starts with the time at which it was made, so that old tabs sort first. */
  readonly id: string = `${Date.now()}-${randomId(2)}`;
  #slot: string | undefined;

  constructor(databaseName: string) {
    try {
      const shared = `${databaseName}:tab${window === top ? '' : location.pathname}`;
      const slot = shared + (window === top ? '' : framePosition());
      // The first release gave all frames of one address one slot. A frame whose parent is on
      // another origin may have had that to itself, at any position.
      const inherits = !frameElement && !sessionStorage.getItem(slot);
      const [id, holder] = sessionStorage.getItem(inherits ? shared : slot)?.split(' ') ?? [];
      // A second store of one name in one page behaves like another tab.
      if (holder === String(performance.timeOrigin)) return;
      // A page that crashed never gave its id back.
      if (id && (!holder || continuesTab())) this.id = id;
      if (inherits && id === this.id) sessionStorage.removeItem(shared);
      this.#slot = slot;
      this.setTaken(true);
    } catch {
      // Without sessionStorage, as in a worker, the id lasts as long as the store.
    }
  }

  setTaken(isTaken: boolean): void {
    if (!this.#slot) return;
    try {
      sessionStorage.setItem(
        this.#slot,
        isTaken ? `${this.id} ${performance.timeOrigin}` : this.id,
      );
    } catch {
      this.#slot = undefined; // sessionStorage is full.
    }
  }

  /** Deletes the keys of tabs that are long gone. */
  async sweep(transaction: DatabaseTransaction): Promise<void> {
    const { store } = transaction;
    const limit = Date.now() - ABANDONED_AFTER;
    const old = IDBKeyRange.bound([['']], [[String(limit)]]);
    const keys = (await transaction.read(store.getAllKeys(old))) as RecordKey[];
    const records = (await transaction.read(store.getAll(old))) as LogRecord[];
    const alive = new Set([this.id]);
    records.forEach((record, i) => record?.time < limit || alive.add(keys[i]![0][0]!));
    const abandoned = keys.filter(([[tab]]) => !alive.has(tab!));
    await delMany(abandoned, transaction.useStore);
  }
}
