import { AccessControl } from './clients/access.js';
import { messageOf, within } from './errors.js';
import { openFolder } from './folder/folder.js';
import { compactionFor } from './log/compaction.js';
import { Keys } from './log/keys.js';
import { removeCopies } from './log/sealed.js';
import { Metrics } from './metrics.js';
import { checkOptions, type Options } from './options.js';
import { originTest } from './origins.js';
import { Presence } from './presence.js';
import { Relay } from './relay.js';
import { listRooms } from './rooms/catalog.js';
import { runCommand, type RoomCommand } from './rooms/commands.js';
import { Stores } from './rooms/stores.js';
import { Rules } from './rules.js';
import { Sockets } from './sockets.js';
import { openPostgres } from './storage/postgres.js';
import type { SyncStorage } from './storage/storage.js';
import type { Health, Room, SyncServer, SyncServerOptions } from './types.js';

/** In milliseconds: how long the storage has to answer a check of its health. */
const HEALTH_TIMEOUT = 3000;

/** In milliseconds: how long `close()` waits for the calls of `onChange`. */
const RULES_TIMEOUT = 5000;

/** In milliseconds: when sealed copies are first looked at for their age, and how often after that. */
const [FIRST_SWEEP, SWEEP_INTERVAL] = [60_000, 6 * 3600_000];

const DAY = 24 * 3600_000;

async function openStorage(
  { storage, database, dir, log }: Options,
  run: (command: RoomCommand) => Promise<string>,
): Promise<SyncStorage> {
  try {
    return storage ?? (await (database ? openPostgres(database, log) : openFolder(dir, run, log)));
  } catch (cause) {
    const what = database ? 'PostgreSQL' : `The folder "${dir}"`;
    throw new Error(`${what} cannot be used: ${messageOf(cause)}`, { cause });
  }
}

/** Deletes the sealed copies that are past their time. Gives the function that ends that. */
function sweepCopies(storage: SyncStorage, { keepSealed, log }: Options): () => void {
  const isExpired = (_: string, sealedAt: Date): boolean =>
    Date.now() - +sealedAt > keepSealed * DAY;
  const sweep = (): void => {
    removeCopies(storage, '', isExpired).catch((error: unknown) => {
      log(`Old sealed copies could not be deleted: ${messageOf(error)}`);
    });
  };
  const timers = [
    setTimeout(sweep, FIRST_SWEEP).unref(),
    setInterval(sweep, SWEEP_INTERVAL).unref(),
  ];
  return () => timers.forEach(clearTimeout);
}

/** Opens the storage, and gives a sync server that can be mounted on an HTTP server. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the application's own type
export async function createSyncServer<User = any>(
  given: SyncServerOptions<User> = {},
): Promise<SyncServer> {
  const options = checkOptions(given);
  const { auth, redis, log } = options;
  const prefix = options.path.split('/').filter(Boolean);
  const isAllowed = originTest(options.origins, !!auth);
  const storage = await openStorage(options, (command) => runCommand(server, command));
  if (redis && !storage.shared)
    log('Instances share rooms only through a database. See --database.');
  const relay = redis ? await Relay.open(redis, log) : undefined;

  const metrics = new Metrics();
  const keys = new Keys({ storage, relay, metrics, log, upkeepFor: compactionFor });
  const rules = new Rules(options, log, () => server);
  const access = new AccessControl(auth, options.recheckInterval, log);
  const presence = new Presence(relay);
  const context = { storage, keys, presence, rules, access, metrics, prefix, log, limits: options };
  const sockets = new Sockets(context, isAllowed);
  const stores = new Stores(context);
  const stopSweeping = sweepCopies(storage, options);
  metrics.gauge('connections', 'Open sockets.', () => sockets.size);
  metrics.gauge('documents', 'Keys in memory.', () => keys.size);
  if (relay) metrics.gauge('relay_up', 'Whether Redis works.', () => Number(relay.isUp));
  let closing: Promise<void> | undefined;

  async function health(): Promise<Health> {
    const checked = Promise.resolve()
      .then(() => storage.check())
      .then(
        () => true,
        () => false,
      );
    const answers = await within(HEALTH_TIMEOUT, checked, false);
    const { failedSaves } = keys;
    return {
      ok: answers && !failedSaves && !closing,
      documents: keys.size,
      failedSaves,
      connections: sockets.size,
      ...(relay && { relay: relay.isUp ? 'up' : 'down' }),
    };
  }

  async function close(): Promise<void> {
    stopSweeping();
    await sockets.close();
    relay?.stopReceiving();
    await keys.drained();
    await within(RULES_TIMEOUT, rules.drained(), undefined);
    await stores.close();
    await keys.close();
    relay?.close();
    await storage.close();
    if (keys.failedSaves) {
      throw new Error(
        `${keys.failedSaves} keys could not be stored. Their devices keep the edits.`,
      );
    }
  }

  const server: SyncServer = {
    attach: (http) => sockets.attach(http),
    handleUpgrade: (request, stream, head) => sockets.handleUpgrade(request, stream, head),
    health,
    async handleHealth(_, response) {
      const report = await health();
      const headers = { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' };
      response.writeHead(report.ok ? 200 : 503, headers).end(JSON.stringify(report));
    },
    async handleMetrics(_, response) {
      const text = await metrics.text();
      response.writeHead(200, { 'Content-Type': metrics.contentType }).end(text);
    },
    open: async <State>(...args: Parameters<SyncServer['open']>) =>
      stores.open(...args) as Room<State>,
    rooms: () => listRooms(context),
    close: () => (closing ??= close()),
  };
  return server;
}
