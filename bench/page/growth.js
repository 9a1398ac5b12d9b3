/** Works on Statekeep's store alone, run at two sizes to see how their cost grows. */
import { createStore } from 'statekeep';
import { makeRecords } from './data.js';
import { assert, rest, time } from './measure.js';

export const update = ({ size }) => ({
  async sample() {
    const store = createStore();
    await store.write('records', makeRecords(size));
    await rest();
    const total = await time(() =>
      store.update('records', (records) => records.forEach((record) => (record.done = true))),
    );
    const done = await store.where('records', (record) => record.done);
    assert(done.length === size, `${done.length} records changed`);
    return { total };
  },
});

export const append = ({ size }) => ({
  async sample() {
    const store = createStore();
    const records = makeRecords(size);
    await rest();
    const total = await time(async () => {
      for (const record of records) await store.add('records', record);
    });
    assert(store.peek('records.length') === size, 'the length of the list');
    return { total };
  },
});

export const merge = ({ size }) => ({
  async sample() {
    const store = createStore();
    await store.write('byId', Object.fromEntries(makeRecords(size).map(({ id }) => [`r${id}`, 0])));
    // The first write after a hand-out copies the object, whichever operation it is.
    await store.write('byId.first', 0);
    await rest();
    const total = await time(async () => {
      for (let n = 1; n <= 20; n++) await store.merge('byId', { first: n });
    });
    assert(store.peek('byId.first') === 20, 'the merged field');
    return { total };
  },
});

/** A work on two stores of one database. `prepare` gives the function that is timed. */
const onTwoStores =
  (prepare) =>
  ({ size }) => ({
    async sample() {
      const name = crypto.randomUUID();
      const stores = [0, 1].map(() => createStore({ name }));
      for (const store of stores) store.persistKey('*');
      const work = await prepare(size, ...stores);
      await Promise.all(stores.map((store) => store.flush()));
      await rest();
      const total = await time(work);
      await Promise.all(stores.map((store) => store.close()));
      indexedDB.deleteDatabase(`statekeep:${name}`);
      return { total };
    },
  });

const upTo = (size) => Array.from({ length: size }, (_, n) => n);

/** Writes in one store, and waits until the other has heard. */
const writeAcross = (from, to, path) => () =>
  Promise.all([new Promise((resolve) => to.sub(path, resolve)), from.write(path, 'changed')]);

export const remoteKeys = onTwoStores(async (size, writer, reader) => {
  await writer.write('key-0', 0);
  for (const n of upTo(size)) reader.sub(`key-${n}`, () => {});
  return writeAcross(writer, reader, 'key-0');
});

export const remoteDefaults = onTwoStores(async (size, writer, reader) => {
  await Promise.all(upTo(size).map((n) => reader.init(`open.row${n}`, false)));
  await writer.read('open');
  return writeAcross(writer, reader, 'open.row0');
});

export const cappedLog = onTwoStores(async (size, store) => {
  await store.write(
    'log',
    upTo(size).map((at) => ({ at, text: `line ${at}` })),
  );
  return () =>
    store.update('log', (log) => void (log.push({ at: size, text: 'new' }), log.shift()));
});

export const batches = onTwoStores(async (size, store) => {
  const keys = upTo(size).map((n) => `key-${n}`);
  store.configure({ cacheSize: Infinity });
  await Promise.all(['count', ...keys].map((key) => store.read(key)));
  const count = (key) =>
    store.batch(() => (store.write(key, 1), store.update('count', (n = 0) => n + 1)));
  return () => Promise.all(keys.map(count));
});
