/* global expect */
// A user's unit test. e2e/runners.test.js runs it under Jest and Vitest, in Node and in jsdom.
import { deserialize, serialize } from 'node:v8';
import 'fake-indexeddb/auto';
import { createStore, exportState, importState } from '../../dist/src/index.js';

const value = () => ({
  list: [{ id: 1, at: new Date(1) }],
  tags: new Set(['a']),
  byId: new Map([[1, { n: 1 }]]),
  bytes: new Uint8Array([1, 2]),
  pattern: /a/g,
});

// jsdom has no structuredClone, and fake-indexeddb needs one. The memory test runs without it.
const withClone = () => (globalThis.structuredClone ??= (input) => deserialize(serialize(input)));

test('a store in memory takes every common kind of value', async () => {
  const store = createStore();
  await store.write('k', value());
  await store.update('k', ({ tags }) => void tags.add('b'));
  expect(await store.read('k')).toEqual({ ...value(), tags: new Set(['a', 'b']) });
});

test('what one store has saved opens in the next', async () => {
  withClone();
  const [first, second] = [0, 1].map(() => createStore({ name: 'saved' }));
  for (const store of [first, second]) store.persistKey('k');
  await first.write('k', { ...value(), padding: 'x'.repeat(2000) });
  await first.add('k.list', { id: 2, at: new Date(2) });
  await first.close();

  const changes = [];
  expect(await second.read('k.list[id=2].at')).toBeInstanceOf(Date);
  second.onChange((change) => changes.push(change));
  await second.merge('k', { ...value(), list: second.peek('k.list') });
  expect(changes).toEqual([]);
  expect(second.peek('k.byId')).toEqual(value().byId);
  expect(() => second.peek('k.byId').set(2, 2)).toThrow('cannot change');
  await second.close();
});

test('a backup goes out and comes back', async () => {
  const [from, to] = [createStore(), createStore()];
  await from.write('k', value());
  const backup = await exportState({ store: from });
  // The Blob of jsdom can only be read through a FileReader.
  const text = await (backup.text?.() ??
    new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result);
      reader.readAsText(backup);
    }));
  await importState(text, { store: to });
  expect(to.peek('k')).toEqual(value());
});
