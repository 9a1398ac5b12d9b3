import { expect } from '@open-wc/testing';
import { derive, exportState, importState, undoable } from '../../src/index.js';
import { patchMethod } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore, stored } from '../support/stores.js';

const keysOf = async (backup) => JSON.parse(await (await backup).text()).keys;
const file = (keys, rest = {}) =>
  JSON.stringify({ format: 'statekeep-backup', formatVersion: 1, keys, ...rest }, null, 2);

describe('exportState', () => {
  it('holds memory-only keys, unloaded keys and keys that this page never declared', async () => {
    const store = openStore(await stored({ known: 1, unknown: 3 }, { version: 4 }));
    store.persistKey('known', 'never-written', { version: 4 });
    store.write('memory', 0);
    store.init('unknown', 'default');
    expect(await keysOf(exportState({ store }))).to.deep.equal({
      known: { version: 4, value: 1 },
      memory: { value: 0 },
      unknown: { version: 4, value: 3 },
    });
    expect(store.status('unknown').durable).to.equal(false);
  });

  it('holds more keys than the cache does, and lets go of them again', async () => {
    const values = Object.fromEntries([...'abcdef'].map((name) => [`doc-${name}`, name]));
    const store = openStore(await stored(values), 'doc-*');
    store.configure({ cacheSize: 2 });
    expect(await keysOf(exportState({ store }))).to.have.all.keys(Object.keys(values));
    expect(store.stats().subscriptions).to.equal(0);
  });

  it('holds writes that were not awaited', async () => {
    const store = openStore(await stored({ list: [1] }), 'list');
    store.add('list', 2);
    expect((await keysOf(exportState({ store }))).list.value).to.deep.equal([1, 2]);
  });

  it('leaves out excluded paths and derived keys', async () => {
    const store = openStore(freshName(), 'session', { exclude: ['token'] });
    await store.write('session', { token: 'secret', theme: 'dark' });
    derive('token', (get) => get('session.token'), { store });
    expect(await keysOf(exportState({ store }))).to.deep.equal({
      session: { version: 1, value: { theme: 'dark' } },
    });
    expect(store.peek('session.token')).to.equal('secret');
    await rejection(exportState({ store, keys: ['token'] }), 'readonly');
  });

  it('takes only the keys and families that it is given', async () => {
    const store = openStore({ initial: { a: 1, ab: 2, 'doc-1': 3 } });
    const keys = await keysOf(exportState({ store, keys: ['a', 'doc-*', 'missing'] }));
    expect(keys).to.have.all.keys('a', 'doc-1');
  });

  it('refuses a path or a bare string as `keys`, which would give an empty backup', async () => {
    const store = openStore({ initial: { a: { b: 1 } } });
    await rejection(exportState({ store, keys: ['a.b'] }), 'path');
    await rejection(exportState({ store, keys: 'a' }), 'value');
  });

  it('rescues named keys from memory while the database is failing', async () => {
    const store = openStore(await stored({ list: [1] }), 'list');
    await store.read('list');
    patchMethod(IDBDatabase.prototype, 'transaction', () => {
      throw new DOMException('Connection lost', 'UnknownError');
    });
    await rejection(store.add('list', 2), 'storage');
    expect((await keysOf(exportState({ store, keys: ['list'] }))).list.value).to.deep.equal([1, 2]);
  });

  it('holds a key of this tab alone that this page has not declared', async () => {
    const store = openStore(await stored({ draft: 'a' }, { scope: 'tab' }));
    expect(await keysOf(exportState({ store }))).to.deep.equal({
      draft: { version: 1, scope: 'tab', value: 'a' },
    });
  });

  it('rejects rather than leave out a key that cannot be loaded', async () => {
    const store = openStore(await stored({ newer: 1 }, { version: 3 }), 'newer');
    expect((await rejection(exportState({ store }), 'version')).path).to.equal('newer');
  });
});

describe('importState', () => {
  it('takes a Blob, bytes, text or a parsed object, of a backup or of bare keys', async () => {
    for (const text of [file({ a: { value: [1] } }), '{"a": [1]}']) {
      const bytes = new TextEncoder().encode(text);
      for (const source of [new Blob([text]), bytes, bytes.buffer, text, JSON.parse(text)]) {
        const store = openStore();
        expect(await importState(source, { store })).to.deep.equal(['a']);
        expect(store.peek('a')).to.deep.equal([1]);
      }
    }
  });

  it('takes bare keys as they stand: no tags, no paths, no migration', async () => {
    const store = openStore(freshName(), 'tag', { version: 2, migrate: { 2: () => 'migrated' } });
    const bare = { tag: { $type: 'Date' }, 'a.b': new Date(1), format: 'A4', keys: 88 };
    await importState(bare, { store });
    for (const key of Object.keys(bare)) expect(store.peek([key])).to.deep.equal(bare[key]);
  });

  it('replaces or merges the keys of the file, and leaves the others', async () => {
    const initial = { ui: { a: 1, list: [1, 2] }, other: 1 };
    const [replaced, merged] = [openStore({ initial }), openStore({ initial })];
    await importState({ ui: { list: [3] } }, { store: replaced });
    await importState({ ui: { list: [3] }, n: 0 }, { store: merged, merge: true });
    expect([replaced.peek('ui'), replaced.peek('other')]).to.deep.equal([{ list: [3] }, 1]);
    expect([merged.peek('ui'), merged.peek('n')]).to.deep.equal([{ a: 1, list: [3] }, 0]);
  });

  it('is one change, and one step to undo', async () => {
    const store = openStore({ initial: { a: { x: 1, y: 1 } } });
    const { undo } = undoable('a', { store });
    let changes = 0;
    store.onChange(() => changes++);
    await importState({ a: { x: 2, y: 2 }, b: 2 }, { store });
    expect(changes).to.equal(1);
    await undo();
    expect(store.peek('a')).to.deep.equal({ x: 1, y: 1 });
  });

  it('runs each missing migration step once, and stores the result', async () => {
    const old = await exportState({ store: openStore(await stored({ log: [] }, { version: 2 })) });
    const steps = Object.fromEntries([2, 3, 4].map((n) => [n, (log) => [...log, n]]));
    const [name, options] = [freshName(), { version: 4, migrate: steps }];
    await importState(old, { store: openStore(name, 'log', options) });
    expect(await openStore(name, 'log', options).read('log')).to.deep.equal([3, 4]);
  });

  it('puts a stored key back on disk, at its version, on a page that does not declare it', async () => {
    const name = freshName();
    await importState(file({ log: { version: 2, value: [] }, n: { value: 1 } }), {
      store: openStore(name),
    });
    const steps = { 2: () => ['again'], 3: (log) => [...log, 3] };
    const later = openStore(name, 'log', { version: 3, migrate: steps });
    expect([await later.keys(), await later.read('log')]).to.deep.equal([['log'], [3]]);
  });

  it('restores undeclared keys of any name, but lets no file declare a family', async () => {
    const name = freshName();
    const store = openStore(name);
    await importState(file({ 'doc-a.b': { version: 1, value: 1 } }), { store });
    expect(await openStore(name, 'doc-*').read(['doc-a.b'])).to.equal(1);
    const error = await rejection(
      importState(file({ '*': { version: 1, value: 1 } }), { store }),
      'import',
    );
    expect([error.path, store.status('other').durable]).to.deep.equal(['*', false]);
  });

  it('leaves alone an undeclared key that is stored at another version', async () => {
    const store = openStore(await stored({ log: 'old' }));
    const error = await rejection(
      importState(file({ log: { version: 2, value: 1 } }), { store }),
      'version',
    );
    expect(error.path).to.equal('log');
    expect((await keysOf(exportState({ store }))).log).to.deep.equal({ version: 1, value: 'old' });
  });

  it('takes only the keys that it is given, and refuses a file with none of them', async () => {
    const store = openStore();
    const keys = ['a', 'doc-*'];
    expect(await importState({ a: 1, b: 2, 'doc-1': 3 }, { store, keys })).to.deep.equal([
      'a',
      'doc-1',
    ]);
    await rejection(importState({ b: 2 }, { store, keys }), 'import');
  });

  it('reads a date that another tool has respelled, where its meaning is certain', async () => {
    const store = openStore();
    const open = (value) =>
      importState(file({ at: { value: { $type: 'Date', value } } }), { store });
    for (const text of [
      '2025-03-07 09:30:00Z',
      '2025-03-07T10:30+0100',
      '2025-03-07T04:30-05:00',
    ]) {
      await open(text);
      expect(store.peek('at')).to.deep.equal(new Date(Date.UTC(2025, 2, 7, 9, 30)));
    }
    for (const text of ['2025-03-07T09:30:00', '2025-02-30T09:30Z', '2025-03-07T25:30Z']) {
      expect((await rejection(open(text), 'import')).message).to.contain(text);
    }
  });

  it('changes no prototype', async () => {
    const store = openStore({ initial: { a: {} } });
    const fields = '{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}';
    const tagged = { $type: 'Object', value: [['__proto__', { polluted: 1 }]] };
    for (const source of [`{"a": ${fields}}`, file({ a: { value: tagged } })]) {
      for (const merge of [true, false]) await importState(source, { store, merge });
      expect([store.peek('a').polluted, ({} as never)['polluted']]).to.deep.equal([
        undefined,
        undefined,
      ]);
    }
  });

  const good = { a: { version: 2, value: 'new' } };
  const withValue = (value) => file({ ...good, b: { value } });
  const megabyte = new Blob([new Uint8Array(2 ** 20).fill(32)]);
  const refused = {
    'an empty file': [new Blob(), 'import', /empty/],
    'a cut-off file': [file(good).slice(0, -12), 'import', /line 7.*cut off/],
    'a web page': ['<html></html>', 'import', /HTML/],
    'a table': ['id,name\n1,Fern', 'import', /line 1.*"id"/],
    'a picture': [new Blob([Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10)]), 'import', /not UTF-8/],
    'a JSON list': ['[1]', 'import', /is a list/],
    'a JSON number': ['5', 'import', /single value/],
    'no file': [undefined, 'import', /empty/],
    "another program's backup": [
      '{"formatName": "x", "formatVersion": 1}',
      'import',
      /another program/,
    ],
    'a newer format': [file(good, { formatVersion: 2 }), 'version', /format 2/],
    'a backup without keys': [file(undefined), 'import', /no "keys"/],
    'an entry without a value': [file({ ...good, b: {} }), 'import', /no value for "b"/],
    'a bad version': [file({ a: { version: '2', value: 1 } }), 'import', /version "2"/],
    'newer data': [file({ b: { value: 1 }, a: { version: 3, value: 1 } }), 'version', /version 3/],
    'a migration that throws': [file({ a: { version: 1, value: 1 } }), 'migration', /no way/],
    'an unknown type': [withValue([{ $type: 'Function', value: '1' }]), 'import', /"b.0"/],
    'a respelled date': [
      withValue({ $type: 'Date', value: '01/02/2024' }),
      'import',
      /01\/02\/2024/,
    ],
    'damaged bytes': [withValue({ $type: 'Blob', value: '*' }), 'import', /"Blob" at "b"/],
    'a function': [{ a: 'new', b: { run() {} } }, 'value', /b\.run/],
    'a derived key': [{ a: 'new', fixed: 1 }, 'readonly', /"fixed"/],
    'a key that is no name': ['{"a": "new", "__proto__": {}}', 'path', /__proto__/],
    'great depth': [
      `{"a": "new", "b": ${'['.repeat(9999)}${']'.repeat(9999)}}`,
      'limit',
      /256 levels/,
    ],
    'an oversized file': [new Blob(['{}', ...Array(256).fill(megabyte)]), 'limit', /256 MB/],
  };
  for (const [what, [source, code, says]] of Object.entries<never[]>(refused)) {
    it(`changes nothing and says why on ${what}`, async () => {
      const fail = () => {
        throw new Error('no way');
      };
      const store = openStore(freshName(), 'a', { version: 2, migrate: { 2: fail } });
      derive('fixed', () => 0, { store });
      await store.write('a', 'old');
      const error = await rejection(importState(source, { store }), code);
      expect(error.message).to.match(says);
      expect([store.peek('a'), await store.has('b')]).to.deep.equal(['old', false]);
    });
  }

  it('changes nothing where one of its keys cannot be loaded', async () => {
    const store = openStore(await stored({ newer: 1 }, { version: 3 }), 'newer', 'a');
    await rejection(importState({ a: 1, newer: 2 }, { store }), 'version');
    expect(await store.has('a')).to.equal(false);
  });
});
