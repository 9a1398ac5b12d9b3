import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { IDBFactory } from 'fake-indexeddb';
import { bundleScript } from '../e2e/support/bundle.js';
import { releasedPackage, RELEASES } from '../e2e/support/released.js';
import { openLine } from '../e2e/sync/server.js';
import { until } from '../support/until.js';
import { createAgent, hasSyncState, wipe } from './agent.js';
import { Locks, NodeTab } from './node-tab.js';
import { startWorld } from './world.js';

/** Both builds as scripts that put the store and sync on `Statekeep`. */
export async function builds() {
  const dist = join(await releasedPackage(RELEASES.second), 'dist');
  const files = ['statekeep.global.js', 'statekeep-sync.global.js'];
  const released = await Promise.all(files.map((file) => readFile(join(dist, file), 'utf8')));
  const current = await bundleScript('test/sync-model/library.js', { format: 'iife' });
  return { released: released.join(';\n'), current };
}

export function compile({ released, current }) {
  const run = (code) => NodeTab.compile(`${code};\nreturn globalThis.Statekeep ?? Statekeep;`);
  return { released: run(released), current: run(current) };
}

/** Devices in this process, with IndexedDB in memory, and real sockets to a real server. */
export async function nodeWorld(compiled, options) {
  const world = await startWorld(options);
  const tabs = new Set();
  world.device = async (number) => {
    const line = await openLine(world.server.port);
    const indexedDB = new IDBFactory();
    const device = {
      indexedDB,
      locks: new Locks(),
      channels: new Set(),
      skew: world.skewOf(number),
    };
    return {
      line,
      wipe: () => wipe(indexedDB),
      isRestored: () => until(() => hasSyncState(indexedDB)),
      open({ isReleased, version }) {
        const tab = new NodeTab(device);
        tabs.add(tab);
        const Statekeep = tab.run(compiled[isReleased ? 'released' : 'current']);
        const agent = createAgent(Statekeep, {
          url: `${line.url}/room`,
          version,
          timeout: world.timeout,
        });
        return {
          call: async (name, argument) => structuredClone(await agent[name](argument)),
          fire: (type) => tab.fire(type),
          close(isCrash) {
            if (!isCrash) tab.fire('pagehide');
            tab.end();
          },
        };
      },
    };
  };
  world.closeDevices = () => tabs.forEach((tab) => tab.end());
  return world;
}
