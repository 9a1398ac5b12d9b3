import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { releasedPackage, RELEASES } from '../e2e/support/released.js';
import { WebSocket } from '../e2e/sync/peer.js';
import { defer } from '../e2e/sync/server.js';
import { until } from '../support/until.js';

const dist = join(await releasedPackage(RELEASES.second), 'dist/src');
const load = (file) => import(pathToFileURL(join(dist, file)));
const { SharedDocument } = await load('sync/document/document.js');
const { ServerLink } = await load('sync/network/link.js');
const { applyAll } = await load('tree/apply.js');

globalThis.WebSocket ??= WebSocket;

/** The document and network layers of the first release that had sync, without a disk. */
export function olderDevice(
  { url },
  { room = 'room', key = 'k', version = 1, counters = [] } = {},
) {
  const document = new SharedDocument(crypto.randomUUID().slice(0, 8), { counters, exclude: [] });
  const link = new ServerLink({
    url: `${url}/${room}`,
    name: `${room}#1#${key}#${version}`,
    token: () => undefined,
    onFatal: (problem) => (device.problem = problem),
    onChange() {
      device.value = applyAll(device.value, document.receive(link.inbox.splice(0)));
      document.takeUpdates();
    },
  });
  const device = {
    link,
    value: undefined,
    write(value, defaults) {
      document.capture((device.value = value), defaults);
      device.value = applyAll(value, document.receive([]));
      link.send(document.takeUpdates());
      return device;
    },
    async settled() {
      await until(() => link.connection?.isSent);
      await link.connection.roundTrip();
      return device;
    },
  };
  link.connect();
  defer(() => link.close());
  return device;
}
