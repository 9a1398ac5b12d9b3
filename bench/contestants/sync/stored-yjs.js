import { open } from '../disk/bare-append.js';
import * as plain from './yjs.js';

/** The floor for sync that saves: a bare append before an edit is sent, and one before it is shown. */
export async function connect(url, records, onDone) {
  const log = open(crypto.randomUUID());
  await log.load();
  const onArrival = (id, done) => log.edit(id, done).then(() => onDone(id, done));
  const device = await plain.connect(url, records, records ? onDone : onArrival);
  return {
    count: device.count,
    setDone: (id, done) => log.edit(id, done).then(() => device.setDone(id, done)),
    close() {
      device.close();
      log.close();
    },
  };
}
