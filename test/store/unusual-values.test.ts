import { expect } from '@open-wc/testing';
import { heard, openStore } from '../support/stores.js';

it('fields that are named by symbols are dropped, as IndexedDB drops them', async () => {
  const store = openStore();
  const value = () => ({ a: 1, [Symbol('s')]: () => {} });
  await store.write('o', { inner: value() });
  await store.update('o', (o) => void (o.list = [value()]));
  for (const path of ['o.inner', 'o.list.0'])
    expect(Reflect.ownKeys(store.peek(path))).to.eql(['a']);
});

describe('an update that changes nothing is not heard', () => {
  const leaves = {
    CryptoKey: () =>
      crypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, false, ['encrypt']),
    DOMRect: () => new DOMRect(1, 2, 3, 4),
    ImageData: () => new ImageData(2, 1),
    'boxed number': () => Object(7),
  };
  for (const [name, make] of Object.entries(leaves)) {
    it(`with a ${name} inside`, async () => {
      const store = openStore();
      await store.write('u', { leaf: await make() });
      const notices = heard(store, 'u');
      await store.update('u', () => {});
      expect(notices).to.eql([]);
    });
  }

  it('but one that edits such a leaf is', async () => {
    const store = openStore();
    await store.write('u', { box: new DOMRect(), image: new ImageData(1, 1) });
    const notices = heard(store, 'u.*');
    await store.update('u', (u) => void (u.box.x = u.image.data[0] = 9));
    expect(notices.map(({ key }) => key)).to.eql(['u.box', 'u.image']);
  });
});
