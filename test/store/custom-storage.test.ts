import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { createStore } from '../../src/core.js';
import { derive, exportState, importState, undoable } from '../../src/index.js';
import { hooksOf } from '../../src/plugin.js';
import { rejection, thrown } from '../support/errors.js';
import { heard } from '../support/stores.js';
import { until } from '../support/until.js';

/** A storage in a Map. A test can hold its saves back, make calls fail, and write as someone else. */
function mapStorage(values = {}) {
  const data = new Map(Object.entries(values));
  const storage = {
    data,
    saves: [],
    async load(key) {
      if (storage.loadError) throw storage.loadError;
      return data.get(key);
    },
    async save(changed) {
      await storage.gate;
      if (storage.saveError) throw storage.saveError;
      storage.saves.push([...changed.keys()]);
      for (const [key, value] of changed) {
        if (value === undefined) data.delete(key);
        else data.set(key, value);
      }
    },
    keys: () => data.keys(),
    watch(onChange) {
      storage.tell = onChange;
      return () => (storage.tell = undefined);
    },
  };
  return storage;
}

function open(values?, initial?) {
  const storage = mapStorage(values);
  return [createStore({ storage, initial }), storage];
}

describe('a store from statekeep/core', () => {
  it('works in memory without a storage', async () => {
    const store = createStore({ initial: { n: 1 } });
    store.persistKey('n');
    void store.update('n', (n) => n + 1);
    expect([store.peek('n'), store.status('n').durable]).to.eql([2, false]);
    expect(await store.keys()).to.eql(['n']);
    await store.clear();
    expect(store.peek('n')).to.equal(undefined);
  });

  it('loads a key at its first use, and fills in defaults', async () => {
    const [store] = open({ user: { name: 'Ada' }, other: 1 }, { user: { theme: 'dark' } });
    expect(store.status('user').loading).to.equal(true);
    expect(await store.read('user')).to.eql({ name: 'Ada', theme: 'dark' });
    expect([store.stats().resident, await store.keys()]).to.eql([['user'], ['user', 'other']]);
  });

  it('resolves a write, and says saved, only once the storage has it', async () => {
    const [store, storage] = open({ n: 1 });
    await store.read('n');
    let release;
    storage.gate = new Promise((resolve) => (release = resolve));
    let isDone = false;
    const written = store.write('n', 2).then(() => (isDone = true));
    await store.read('n');
    await new Promise((resolve) => setTimeout(resolve));
    expect([store.peek('n'), store.status('n').saved, isDone]).to.eql([2, false, false]);
    release();
    await written;
    expect([storage.data.get('n'), store.status('n').saved]).to.eql([2, true]);
  });

  it('gives a batch, and the writes of one task, to one save', async () => {
    const [store, storage] = open();
    await Promise.all([store.read('a'), store.read('b')]);
    void store.write('a', 0);
    await store.batch(() => [store.write('a', 1), store.write('b', 2)]);
    expect(storage.saves).to.eql([['a', 'b']]);
  });

  it('rejects a write that was not saved, keeps it, and saves it at flush', async () => {
    const [store, storage] = open();
    storage.saveError = new DOMException('Full', 'QuotaExceededError');
    expect((await rejection(store.add('list', 1), 'quota')).message).to.match(/save "list".*Full/);
    expect(store.status('list')).to.include({ saved: false });
    await rejection(store.flush(), 'quota');
    storage.saveError = undefined;
    await store.flush();
    expect([storage.data.get('list'), store.status('list').error]).to.eql([[1], undefined]);
  });

  it('does not overwrite a key that it cannot load, until that is cleared', async () => {
    const [store, storage] = open({ n: 1 });
    storage.loadError = new Error('Damaged');
    await rejection(store.write('n', 2), 'storage');
    expect([storage.data.get('n'), store.status('n').error.code]).to.eql([1, 'storage']);
    await store.clear('n');
    await store.write('n', 3);
    expect(storage.data.get('n')).to.equal(3);
  });

  it('hears what someone else stores, and runs its unsaved writes again on that', async () => {
    const [store, storage] = open({ n: 1 });
    await store.read('n');
    const notices = heard(store, 'n');
    storage.data.set('n', 10);
    storage.tell('n');
    await store.update('n', (n) => n + 1);
    expect(storage.data.get('n')).to.equal(11);
    expect(notices.map(({ data, origin }) => `${data} ${origin}`)).to.eql(['2 local', '11 remote']);
    await store.close();
    expect(storage.tell).to.equal(undefined);
  });

  it('takes back the whole of a batch that no longer fits', async () => {
    const [store, storage] = open({ list: [{ id: 1 }], n: 0 });
    await Promise.all([store.read('list'), store.read('n')]);
    storage.data.set('list', []);
    storage.tell();
    const writes = () => [store.write('list[id=1].done', true), store.write('n', 1)];
    await rejection(store.batch(writes), 'path');
    await until(() => store.peek('n') === 0);
    expect(storage.saves).to.eql([]);
  });

  it('clears the keys that it has not loaded, too', async () => {
    const [store, storage] = open({ a: 1, b: 2 });
    await store.read('a');
    await store.clear();
    expect(storage.data.size).to.equal(0);
  });

  it('serves add-ons and their hooks', async () => {
    const [store, storage] = open({ n: 1 });
    const events = [];
    hooksOf(store).onLoad((key) => events.push(`load ${key}`));
    hooksOf(store).onCommit((key) => events.push(`commit ${key}`));
    const history = undoable('n', { store });
    derive('double', (get) => get('n') * 2, { store });
    await store.write('n', 4);
    expect([await store.read('double'), events]).to.eql([8, ['load n', 'commit n']]);
    await history.undo();
    expect([...storage.data]).to.eql([['n', 1]]);

    const [other, otherStorage] = open();
    await importState(await exportState({ store: open({ a: [1] })[0] }), { store: other });
    expect([...otherStorage.data]).to.eql([['a', [1]]]);
  });

  it('refuses a storage that lacks a method, and options that it would not keep', () => {
    expect(thrown(() => createStore({ storage: localStorage })).message).to.match(/no load\(\)/);
    expect(thrown(() => createStore({ name: 'a' })).message).to.match(/has no name/);
    const declare = () => open()[0].persistKey('user', { exclude: ['password'] });
    expect(thrown(declare).message).to.match(/Options need a store from "statekeep"/);
  });

  it('ends with what a plain object would hold, whichever saves fail', async () => {
    const step = fc.tuple(fc.constantFrom('a', 'b'), fc.integer({ min: -1, max: 5 }), fc.boolean());
    const property = fc.asyncProperty(fc.array(step), async (steps) => {
      const [store, storage] = open({ a: 100 });
      const model = { a: 100 };
      for (const [key, n, waits] of steps) {
        storage.saveError = n === 0 ? new Error('Away') : undefined;
        if (n < 0) delete model[key];
        else model[key] = (model[key] ?? 0) + n;
        const done = (n < 0 ? store.clear(key) : store.update(key, (old = 0) => old + n)).catch(
          () => {},
        );
        if (waits) await done;
      }
      storage.saveError = undefined;
      await store.flush();
      expect(Object.fromEntries(storage.data)).to.eql(model);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});
