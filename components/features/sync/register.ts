import { StateError } from '../../../src/errors.js';
import { parsePattern } from '../../../src/path/parse.js';
import type { UntypedStore } from '../../../src/store/types.js';
import { syncAddOns } from '../../../src/sync/add-ons.js';
import { allSessionsOf, sessionsOf, type KeySessions } from '../../../src/sync/sessions.js';
import type { SyncConflict, SyncStatus } from '../../../src/sync/status.js';
import { startSync } from '../../../src/sync/sync.js';
import { defineFeature, observable } from '../../plugin.js';
import type { Address, AttributeContext, Context, Observable } from '../../plugin.js';

// Scripts use sync without any element, so this file imports nothing that would bring one in.

/** Goes up whenever a part of sync is loaded. */
const loadedParts = observable(0);
syncAddOns().listeners.add(() => loadedParts.set(loadedParts.value + 1));

/** An attribute that needs a part of sync. Without that part, the key still syncs. */
function partAttribute(
  context: AttributeContext,
  name: string,
  part: 'presence' | 'text',
): string | undefined {
  const value = context.attribute(name) ?? undefined;
  if (value === undefined || syncAddOns()[part]) return value;
  context.follow(loadedParts);
  context.warn(`"${name}" does nothing until 'statekeep/sync/${part}' is imported.`);
  return undefined;
}

function toPaths(given: string | string[] | undefined): string[] | undefined {
  return typeof given === 'string' ? given.trim().split(/[\s,]+/) : (given ?? undefined);
}

function sync(context: AttributeContext): (() => void) | undefined {
  const url = context.attribute('sync');
  const at = url ? context.address() : undefined;
  if (!at) return undefined;
  return startSync(() => at.store as UntypedStore, at.path, url!, {
    counters: toPaths(context.attribute<string | string[]>('counters')),
    texts: toPaths(partAttribute(context, 'texts', 'text')),
    presence: partAttribute(context, 'presence', 'presence') || undefined,
  }).stop;
}

const statuses = new WeakMap<KeySessions, Observable<SyncStatus>>();

function syncStatus(context: Context, { store, path }: Address): SyncStatus {
  const sessions = sessionsOf(store as UntypedStore, path[0]);
  if (!statuses.has(sessions)) {
    const status = observable(sessions.status);
    sessions.listeners.add(() => status.set(sessions.status));
    statuses.set(sessions, status);
  }
  return context.follow(statuses.get(sessions)!);
}

/** Without a conflict, it dismisses all of the element's key. If that is not synced, it takes all keys. */
function dismiss(
  { store, host }: Context,
  ...given: (SyncConflict | undefined)[]
): Promise<unknown> {
  const [conflict] = given;
  if (given.length && typeof conflict?.path !== 'string') {
    const message = 'dismiss() takes one of syncStatus(key).conflicts, or nothing.';
    throw new StateError('expression', message);
  }
  const all = allSessionsOf(store as UntypedStore);
  const path = conflict?.path ?? host.getAttribute('key');
  const own = path ? all.get(parsePattern(path)[0] as string)?.current : undefined;
  const sessions = own || conflict ? [own] : [...all.values()].map(({ current }) => current);
  return Promise.all(sessions.map((session) => session?.dismiss(conflict)));
}

defineFeature({
  name: 'sync',
  attributes: { sync },
  functions: {
    syncStatus: { takesPath: true, call: syncStatus },
    dismiss: { handlerOnly: true, call: dismiss },
  },
});
