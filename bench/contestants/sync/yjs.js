import { HocuspocusProvider } from '@hocuspocus/provider';
import * as Y from 'yjs';

/** Yjs's own nested types, with nothing saved on the device. */
export async function connect(url, records, onDone) {
  const doc = new Y.Doc();
  const list = doc.getArray('records');
  if (records) list.push(records.map((record) => new Y.Map(Object.entries(record))));
  const provider = new HocuspocusProvider({
    url,
    name: new URL(url).pathname.slice(1),
    document: doc,
  });
  await new Promise((resolve) =>
    provider.on('unsyncedChanges', ({ number }) => number || resolve()),
  );
  list.observeDeep((events) => {
    for (const { target } of events) onDone(target.get('id'), target.get('done'));
  });
  return {
    count: list.length,
    setDone: (id, done) => list.get(id).set('done', done),
    close: () => provider.destroy(),
  };
}
