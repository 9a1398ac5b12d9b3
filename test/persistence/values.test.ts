import { expect } from '@open-wc/testing';
import { canStoreBlobs } from '../support/blobs.js';
import { patchMethod } from '../support/database.js';
import { rejection } from '../support/errors.js';
import { freshName, heard, openStore, stored } from '../support/stores.js';

let name, store;
const onDisk = () => openStore(name, 'k').read('k');

beforeEach(() => {
  name = freshName();
  store = openStore(name, 'k');
});

describe('bytes that were edited in place', () => {
  const WAYS = {
    'the same array': (bytes) => store.write('k.bytes', bytes),
    'a copy of it': (bytes) => store.write('k.bytes', bytes.slice()),
    'its parent': () => store.write('k', { ...store.peek('k') }),
  };
  for (const [what, writeBack] of Object.entries(WAYS)) {
    it(`are saved and heard when ${what} is written back`, async () => {
      await store.write('k', { bytes: new Uint8Array([1, 2]) });
      const bytes = store.peek('k.bytes');
      const notices = heard(store, 'k');
      for (const at of [0, 1]) {
        bytes[at] = 9;
        await writeBack(bytes);
        if (what === 'its parent') store.peek('k.bytes')[1] = 9;
      }
      expect([[...(await onDisk()).bytes], notices.length]).to.eql([[9, 9], 2]);
    });
  }

  it('are not heard where they were left as they were', async () => {
    await store.write('k', new Float32Array([0.5]));
    const notices = heard(store, 'k');
    await store.write('k', store.peek('k'));
    expect(notices).to.eql([]);
  });
});

describe('a value that can be cloned and not stored', () => {
  const module = () => new WebAssembly.Module(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]));

  it('is refused and taken back, and its key goes on saving', async () => {
    await store.write('k', { n: 0 });
    const refused = store.write('k.code', new Map([['a', module()]]));
    const [error] = await Promise.all([rejection(refused, 'value'), store.write('k.n', 1)]);
    expect(error.path).to.match(/^k\.code/);
    expect([store.peek('k'), await onDisk(), store.status('k').error]).to.eql([
      { n: 1 },
      { n: 1 },
      undefined,
    ]);
  });

  it('takes its whole batch back', async () => {
    store.persistKey('other');
    await Promise.all([store.write('k', 0), store.write('other', 0)]);
    await rejection(
      store.batch(() => (store.write('other', 1), store.write('k', module()))),
      'value',
    );
    expect([store.peek('k'), store.peek('other')]).to.eql([0, 0]);
  });
});

describe('a File', () => {
  it('keeps its name, type, time and bytes', async function () {
    if (!canStoreBlobs) this.skip();
    const details = { type: 'text/plain', lastModified: 7 };
    await store.write('k', new Set([new File(['text'], 'a.txt', details)]));
    const [file] = await onDisk();
    expect(file).to.include({ name: 'a.txt', ...details });
    expect(await file.text()).to.equal('text');
  });
});

describe('clear() and reset() of a family', () => {
  it('delete its keys, loaded or not, and no others', async () => {
    name = await stored({ 'doc-1': 1, 'doc-2': 2, doc: 3 });
    store = openStore(name, 'doc-*');
    await store.read('doc-1');
    expect(await store.clear('doc-*')).to.eql({ key: 'doc-*', data: undefined });
    expect([store.peek('doc-1'), await store.keys()]).to.eql([undefined, ['doc']]);
  });

  it('keep what is written after the call, and bring defaults back', async () => {
    name = await stored({ 'a-draft': 1, 'b-draft': 2, 'c-draft': 3 });
    store = openStore(name, '*-draft');
    await store.init('a-draft', 0);
    await Promise.all([store.reset('*-draft'), store.update('b-draft', (n = 10) => n + 1)]);
    const other = openStore(name, '*-draft');
    const values = await Promise.all(['a', 'b', 'c'].map((id) => other.read(`${id}-draft`)));
    expect(values).to.eql([0, 11, undefined]);
  });

  it('are refused in a batch', async () => {
    store.persistKey('doc-*');
    const error = await rejection(
      store.batch(() => store.clear('doc-*')),
      'path',
    );
    expect(error.message).to.include('of a family');
  });
});

describe('a migration step that can never run', () => {
  it('is named in a warning', () => {
    const warnings = [];
    patchMethod(console, 'warn', (_, message) => warnings.push(message));
    store.persistKey('a', { version: 2, migrate: { 2: (old) => old } });
    store.persistKey('b', { migrate: { 2: (old) => old } });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('step 2 of "b"');
  });
});
