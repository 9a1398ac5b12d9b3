import { StateError, toStateError } from '../errors.js';
import { internalsOf, sharedMap } from '../interop.js';
import type { SyncHooks } from '../api/sync-hooks.js';
import { formatPath } from '../path/format.js';
import { parsePattern } from '../path/parse.js';
import type { Path, Pattern } from '../path/segments.js';
import type { AnyStore, Unsubscribe, UntypedStore } from '../store/types.js';
import { equal } from '../tree/equal.js';
import { VERSION } from '../version.js';
import { syncAddOns, type PresenceControl } from './add-ons.js';
import { parseAddress } from './address.js';
import { checkDeclaration, Session } from './session.js';
import { sessionsOf } from './sessions.js';
import { STOPPED, syncError, type SyncConflict, type SyncStatus } from './status.js';
import type { Token } from './target.js';

export interface SyncOptions {
  /** Goes to the server's access check. Without it, the one from `configureSync` does. */
  token?: Token;
  /** The numbers whose changes add up. `*` stands for any one segment, and `''` for the key itself. */
  counters?: readonly Path[];
  /** The strings in which several people type, spelled as `counters` are. It needs `statekeep/sync/text`. */
  texts?: readonly Path[];
  /** The key that shows who else is in the room. It needs `statekeep/sync/presence`. */
  presence?: string;
  /** A store or its name. */
  store?: AnyStore | string;
}

/** Control over one `sync()` call. */
export interface SyncHandle {
  /** The result keeps its identity until it changes. */
  status(): SyncStatus;
  /** Calls back whenever `status()` changes. */
  onStatus(callback: (status: SyncStatus) => void): Unsubscribe;
  /** Waits until the first exchange is done, and the server has stored all local edits. */
  settled(): Promise<void>;
  /** Removes one of `status().conflicts`, or all. It resolves when that is stored. */
  dismiss(conflict?: SyncConflict): Promise<void>;
  /** Ends the sync. The data stays, and later edits are sent when sync starts again. */
  stop(): void;
}

let pageToken: Token | undefined;

/** The running sessions that have no token of their own. */
const usingPageToken = new Set<Session>();

function checkOptions(options: SyncOptions, known: string[], caller: string): void {
  const refuse = (problem: string): StateError => new StateError('sync', `${caller} ${problem}.`);
  if (typeof options !== 'object' || !options) throw refuse('takes its options as an object');
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw refuse(`has no option "${unknown}". Use ${known.join(', ')}`);
  const { token, counters = [], texts = [] } = options;
  if (token != null && typeof token !== 'string' && typeof token !== 'function') {
    throw refuse('needs a token that is a string, or a function that gives one');
  }
  if (!Array.isArray(counters))
    throw refuse("needs counters as a list of paths, as in ['*.votes']");
  if (!Array.isArray(texts))
    throw refuse("needs texts as a list of paths, as in ['*.description']");
}

/** Sets the token of the `sync` attribute, and of each `sync()` call that has none of its own. */
export function configureSync(options: Pick<SyncOptions, 'token'>): void {
  checkOptions(options, ['token'], 'configureSync()');
  if (!('token' in options) || options.token === pageToken) return;
  pageToken = options.token;
  for (const session of usingPageToken) session.reconnect();
}

function wholeKey(path: Path): string {
  const [key, ...rest] = parsePattern(path);
  if (typeof key === 'string' && !key.includes('*') && !rest.length) return key;
  const name = typeof path === 'string' ? path : JSON.stringify(path);
  throw syncError(name, 'only one whole key can be synced, and neither a part nor a family.');
}

function hooksOf(store: UntypedStore, key: string): SyncHooks {
  const hooks = internalsOf(store).forSync?.(VERSION) as SyncHooks | undefined;
  if (hooks?.release !== VERSION) {
    const remedy = 'Load the release that statekeep/sync belongs to, and load it first.';
    throw syncError(key, `its store was made by an older Statekeep on this page. ${remedy}`);
  }
  if (!hooks.disk || internalsOf(store).closed.aborted) {
    throw syncError(key, 'its store must have a name, be open, and be able to use IndexedDB.');
  }
  return hooks;
}

function createHandle(store: UntypedStore, session: Session, release: () => void): SyncHandle {
  const callbacks = new Set<{ callback: (status: SyncStatus) => void }>();
  let final: SyncStatus | undefined;
  const status = (): SyncStatus => {
    const { conflicts } = session.status;
    if (final && final.conflicts !== conflicts) final = Object.freeze({ ...final, conflicts });
    return final ?? session.status;
  };
  let told = status();
  const notify = (): void => {
    if (told === status()) return;
    told = status();
    for (const { callback } of [...callbacks]) {
      try {
        callback(status());
      } catch (error) {
        internalsOf(store).report(toStateError(error, 'value', 'An onStatus() callback threw'));
      }
    }
  };
  session.listeners.add(notify);
  return {
    status,
    settled: () => session.settled(() => !!final),
    dismiss: (conflict) => session.dismiss(conflict),
    onStatus(callback) {
      if (typeof callback !== 'function') {
        throw new StateError('value', 'onStatus() needs a function.');
      }
      const entry = { callback };
      callbacks.add(entry);
      return () => void callbacks.delete(entry);
    },
    stop() {
      if (final || session.isStopped) return;
      final = Object.freeze({ ...STOPPED, pending: session.status.pending });
      release();
      for (const listener of [...session.listeners]) listener();
      session.listeners.delete(notify);
    },
  };
}

/** `sync()`, with the means to find a store. Calls for one key and room share one session. */
export function startSync(
  resolveStore: (option: SyncOptions['store']) => UntypedStore,
  path: Path,
  url: string | URL,
  options: SyncOptions = {},
): SyncHandle {
  checkOptions(options, ['token', 'counters', 'texts', 'presence', 'store'], 'sync()');
  const store = resolveStore(options.store);
  const key = wholeKey(path);
  const address = parseAddress(key, url);
  const [counters, texts] = [toPatterns(options.counters), toPatterns(options.texts)];
  if (texts.length) requirePart(key, 'text');
  const hooks = hooksOf(store, key);
  if (key === 'statekeep:device' || sharedMap(store, 'deviceKeys').has(key)) {
    throw syncError(key, 'an outbox stays on its device, or each device would send its requests.');
  }
  checkDeclaration(key, internalsOf(store).declarationOf(key));
  const name = presenceKey(key, options.presence);
  const token = (): Token | undefined => options.token ?? pageToken;
  const presence =
    name === undefined ? undefined : syncAddOns().presence!({ store, address, name, token });
  store.persistKey(formatPath([key]));

  const sessions = sessionsOf(store, key);
  const { running } = sessions;
  let session = [...running.keys()].find((other) => other.address.url === address.url);
  if (!session) {
    const created = new Session(store, hooks, key, address, () => pageToken);
    session = sessions.add(created);
    usingPageToken.add(created);
    created.listeners.add(() => created.isStopped && usingPageToken.delete(created));
  }
  session.counters = withPatterns(session.counters, counters);
  session.texts = withPatterns(session.texts, texts);
  if (texts.length) syncAddOns().text!.announce(store, key, session.texts);
  setToken(session, options.token);
  running.set(session, running.get(session)! + 1);
  const leave = presence && endWith(session, presence);
  return createHandle(store, session, () => {
    leave?.();
    running.set(session, running.get(session)! - 1);
    if (!running.get(session)) session.stop();
  });
}

function presenceKey(key: string, given: string | undefined): string | undefined {
  if (given == null) return undefined;
  requirePart(key, 'presence');
  const name = wholeKey(given);
  if (name !== key) return name;
  throw syncError(key, 'presence needs a key of its own, such as "viewers".');
}

/** Has presence follow a session's token and end with it. Gives the function that ends it sooner. */
function endWith(session: Session, presence: PresenceControl): () => void {
  const leave = (): void => {
    session.tokenListeners.delete(presence.reconnect);
    session.listeners.delete(onStatus);
    presence.stop();
  };
  const onStatus = (): unknown => session.isStopped && leave();
  session.tokenListeners.add(presence.reconnect);
  session.listeners.add(onStatus);
  return leave;
}

function requirePart(key: string, part: 'presence' | 'text'): void {
  if (syncAddOns()[part]) return;
  const remedy = `Add import 'statekeep/sync/${part}', or the script statekeep-sync-${part}.`;
  throw syncError(key, `a part of sync is not loaded. ${remedy}`);
}

/** The empty path stands for the key itself. */
function toPatterns(paths: readonly Path[] = []): Pattern[] {
  return paths.map((path) => (path?.length === 0 ? [] : parsePattern(path)));
}

function withPatterns(known: readonly Pattern[], added: Pattern[]): Pattern[] {
  return [...known, ...added.filter((pattern) => !known.some((other) => equal(other, pattern)))];
}

function setToken(session: Session, token: Token | undefined): void {
  if (token == null || token === session.token()) return;
  session.token = () => token;
  usingPageToken.delete(session);
  session.reconnect();
}
