import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { exportState, importState } from '../../src/index.js';
import { rejection } from '../support/errors.js';
import { freshName, openStore } from '../support/stores.js';
import { ENCODINGS } from './support/encodings.js';

async function roundTrip(value) {
  const [from, to] = [openStore(), openStore()];
  await from.write('value', value);
  await importState(await exportState({ store: from }), { store: to });
  return to.read('value');
}

const described = async (blob) => [blob.constructor, blob.type, blob.name, await blob.text()];

describe('the values in a backup', () => {
  const views = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array];
  const values = {
    'falsy values': [false, 0, '', null, [], {}],
    'odd numbers': [NaN, Infinity, -Infinity, -0, 1e-320, 2n ** 80n, -1n],
    'undefined in a list': [undefined, 1],
    'odd text': ['\ud800', '\u2028\0', '\ufeff', '2025-03-07T00:00:00.000Z'],
    dates: [new Date(0), new Date(-8.64e15), new Date('2025-03-07T09:30:00.123Z')],
    'maps and sets': new Map<unknown, unknown>([
      [{ a: new Date(1) }, new Set([1n, undefined])],
      [NaN, new Map([['a', undefined]])],
    ]),
    'typed arrays': [...views, Uint32Array, Float32Array, Float64Array].map((V) => V.of(1, 127)),
    'big typed arrays': [BigInt64Array.of(-1n), BigUint64Array.of(2n ** 63n), new Uint8Array()],
    'a part of a buffer': Uint16Array.of(1, 2, 3, 4).subarray(1, 3),
    'many bytes': Uint8Array.from({ length: 100_001 }, (_, i) => i * 7),
    buffers: [Uint8Array.of(1, 2).buffer, new DataView(Uint8Array.of(3, 4).buffer)],
    patterns: [/a\/b+/giu, new RegExp('')],
    'boxed primitives': [Object(1), Object('a'), Object(false)],
    'fields that look like tags': [{ $type: 'Date', value: 5 }, { $type: { $type: new Date(1) } }],
    'fields that objects inherit': { constructor: 1, toJSON: 2, toString: 3 },
  };
  for (const [what, value] of Object.entries(values)) {
    it(`returns ${what} whole`, async () => expect(await roundTrip(value)).to.deep.equal(value));
  }

  it('returns blobs and files whole, also inside a map', async () => {
    const file = new File(['a,b'], 'stock.csv', { type: 'text/csv', lastModified: 5 });
    const blob = new Blob(['é'], { type: 'text/plain' });
    const [[key, value]] = await roundTrip(new Map([[blob, file]]));
    expect(await described(key)).to.deep.equal(await described(blob));
    expect(await described(value)).to.deep.equal(await described(file));
    expect(value.lastModified).to.equal(5);
  });

  it('returns errors, invalid dates, images and shapes', async () => {
    const [error, exception, date, image, rect, matrix] = await roundTrip([
      new RangeError('too far'),
      new DOMException('stopped', 'AbortError'),
      new Date(NaN),
      new ImageData(Uint8ClampedArray.of(1, 2, 3, 4, 5, 6, 7, 8), 1),
      new DOMRect(1, 2, 3, 4),
      new DOMMatrix().translate(5, 6),
    ]);
    expect(error).to.be.instanceOf(RangeError).and.include({ message: 'too far' });
    expect(exception).to.be.instanceOf(DOMException).and.include({ name: 'AbortError' });
    expect(date.getTime()).to.be.NaN;
    expect([image.height, image.data[7], rect.bottom, matrix.f]).to.deep.equal([2, 8, 6, 6]);
  });

  it('returns a value of the greatest depth that the store takes', async () => {
    let deep: unknown = new Date(1);
    for (let i = 0; i < 255; i++) deep = { $type: deep };
    expect(await roundTrip(deep)).to.deep.equal(deep);
  });

  it('returns random values whole', async () => {
    const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true };
    const anything = fc.anything({ ...kinds, withTypedArray: true, maxDepth: 3 });
    const property = fc.asyncProperty(anything, async (value) => {
      const store = openStore({ initial: { value: [value] } });
      expect(await roundTrip([value])).to.deep.equal(store.peek('value'));
    });
    await fc.assert(property, { seed: 7, numRuns: 150 });
  });

  it('refuses to export a value that cannot leave the browser, and names it', async () => {
    const store = openStore();
    const key = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 128 }, false, [
      'encrypt',
    ]);
    await store.write('vault', { keys: [key] });
    const error = await rejection(exportState({ store }), 'value');
    expect(error).to.include({ code: 'value', path: 'vault.keys.0' });
    expect(error.message).to.contain('CryptoKey');
  });
});

describe('the fixture of format 1', () => {
  let text;
  before(async () => {
    text = await (await fetch(new URL('fixtures/backup-format-1.json', import.meta.url))).text();
  });

  function declared() {
    const store = openStore(freshName(), 'todos', { version: 2 });
    store.persistKey('draft', { scope: 'tab' });
    return store;
  }

  it('opens to the values that it was made from', async () => {
    const store = declared();
    expect(await importState(text, { store })).to.deep.equal(['draft', 'kinds', 'todos']);
    const { blob, file, ...rest } = store.peek('kinds');
    expect(rest).to.deep.equal({
      date: new Date(Date.UTC(2025, 2, 7, 9, 30)),
      map: new Map([[1, new Set(['a'])]]),
      bytes: Uint8Array.of(0, 1, 255),
      buffer: Uint8Array.of(1, 2).buffer,
      pattern: /a+/gi,
      big: 12345678901234567890n,
      odd: [NaN, -Infinity, -0, undefined],
      own: { $type: 'Date' },
    });
    expect(await described(blob)).to.deep.equal([Blob, 'text/plain', undefined, 'hi']);
    expect(await described(file)).to.deep.equal([File, 'text/csv', 'stock.csv', 'a,b']);
    expect(store.peek('todos')).to.deep.equal([{ id: 1, title: 'Water the fern', done: false }]);
  });

  for (const [encoding, encode] of Object.entries(ENCODINGS)) {
    it(`is exported again as it is after it was saved as ${encoding} on Windows`, async () => {
      const store = declared();
      await importState(new File([encode(text.replaceAll('\n', '\r\n'))], 'a.json'), { store });
      const backup = await exportState({ store });
      expect(backup.type).to.equal('application/json');
      expect(JSON.parse(await backup.text())).to.deep.equal(JSON.parse(text));
    });
  }
});
