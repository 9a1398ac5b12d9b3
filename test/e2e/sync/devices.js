/* global store, sync, handle */
import { afterEach, beforeEach } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { bundleModules } from '../support/bundle.js';
import { becomes } from '../support/checks.js';
import { useSite } from '../support/site.js';
import { cleanUp, openLine, startServer } from './server.js';

const byPath = ([a], [b]) => a.localeCompare(b);

/** `/` has the store and sync as globals, and `/plain.html` only the store. */
export async function syncRoutes() {
  const page = (script) => `<!doctype html><script type="module" src="/${script}.js"></script>`;
  const withStore = `
    import * as Statekeep from 'statekeep';
    Object.assign(globalThis, { Statekeep, store: Statekeep.store, reported: [] });
    store.onError((error) => reported.push(error.message));`;
  return {
    '/index.html': page('with-sync'),
    '/plain.html': page('plain'),
    ...(await bundleModules({
      plain: withStore,
      'with-sync': `${withStore} import * as all from 'statekeep/sync'; import 'statekeep/sync/presence'; import 'statekeep/sync/text'; Object.assign(globalThis, all);`,
    })),
  };
}

/** One tab that syncs, or is about to sync, the key `todos`. */
export function control(page, line) {
  const tab = {
    page,
    line,
    run: (code, argument) => page.evaluate(code, argument),
    /** Calls a method of the store. */
    call: (...call) => tab.run(async ([name, ...args]) => void (await store[name](...args)), call),
    add: (...ids) => tab.call('add', 'todos', ...todos(...ids)),
    read: () => tab.run(() => store.read('todos')),
    /** Waits until the list has the items with these ids, in any order. */
    has: (...ids) =>
      becomes(async () => (await tab.read())?.map(({ id }) => id).sort(), ids.toSorted()),
    shows: (value) => becomes(tab.read, value),
    async sync({ room = 'room', defaults, persist, ...options } = {}) {
      await tab.run(
        ({ url, defaults, persist, options }) => {
          if (persist) store.persistKey('todos', persist);
          globalThis.handle = sync('todos', url, options);
          if (defaults !== undefined) void store.init('todos', defaults);
        },
        { url: `${line.url}/${room}`, defaults, persist, options },
      );
      return tab;
    },
    settled: () => tab.run(() => handle.settled()).then(() => tab),
    status: () =>
      tab.run(() => {
        const { error, ...status } = handle.status();
        return {
          ...status,
          error: error && `${error.code}: ${error.message}`,
          reason: error?.reason,
        };
      }),
    /** Waits until the status has these fields, and gives all of it. */
    async reaches(fields) {
      let status;
      await becomes(async () => {
        status = await tab.status();
        return Object.fromEntries(Object.keys(fields).map((name) => [name, status[name]]));
      }, fields);
      return status;
    },
    /** Waits until the conflicts are these, each given as its path, its value and its reason. */
    // Conflicts are listed as they are found, which depends on the order of messages.
    hasConflicts: (...expected) =>
      becomes(async () => {
        const { conflicts } = await tab.status();
        return conflicts.map(({ path, value, reason }) => [path, value, reason]).sort(byPath);
      }, expected.sort(byPath)),
    async goOffline() {
      line.cut();
      await tab.reaches({ state: 'offline' });
    },
    async goOnline() {
      line.isCut = line.isMuted = false;
      // A browser fires this when its network is back. Without it, the tab would wait out its pause.
      await tab.run(() => void dispatchEvent(new Event('online')));
      return tab.settled();
    },
  };
  return tab;
}

export function todos(...ids) {
  return ids.map((id) => ({ id, done: false }));
}

/** Gives each test a site and a sync server. A device is a browser profile with a line of its own. */
export function useDevices({
  routes = () => ({}),
  serverArgs = () => [],
  hasServer = true,
  ...options
} = {}) {
  const site = useSite(async () => ({ ...(await syncRoutes()), ...(await routes()) }), options);
  const world = {
    site,
    server: undefined,
    /** Opens the first tab of a new device. */
    async device({ address = '/', context, server = world.server } = {}) {
      const line = await openLine(server.port);
      return world.open(context ?? (await site.newContext()), line, address);
    },
    /** A new device that has joined the room. */
    joined: async (options) => (await (await world.device()).sync(options)).settled(),
    /** Two devices that have joined the room, and both have `value`. */
    async pair(value, options) {
      const [a, b] = [await world.joined(options), await world.joined(options)];
      await a.call('write', 'todos', value);
      return [await a.settled(), await b.settled()];
    },
    /** Opens another tab on the device of `tab`. */
    beside: (tab, address = '/') => world.open(tab.page.context(), tab.line, address),
    async open(context, line, address) {
      const page = await context.newPage();
      await page.goto(site.url + address);
      return control(page, line);
    },
  };
  if (hasServer) beforeEach(async () => void (world.server = await startServer(...serverArgs())));
  afterEach(cleanUp);
  return world;
}

/**
 * Resolves once the clock is well past now. The server takes an edit's time from its age, so the
 * time that a message spends on its way blurs the order of edits that are made closer than this.
 */
export function later() {
  return setTimeout(1000);
}
