import { createStore } from 'statekeep';
import { sync } from 'statekeep/sync';

export async function connect(url, records, onDone) {
  const store = createStore({ name: crypto.randomUUID() });
  const handle = sync('records', url, { store });
  if (records) await store.write('records', records);
  await handle.settled();
  store.onChange(({ patches }) => {
    for (const { path, value } of patches) onDone(path[1].id, value);
  });
  return {
    count: store.peek('records.length'),
    setDone: (id, done) => store.write(['records', { id }, 'done'], done),
    close: () => store.close(),
  };
}
