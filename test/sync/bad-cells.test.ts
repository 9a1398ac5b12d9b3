import { expect } from '@open-wc/testing';
import * as Y from 'yjs';
import { copyIn } from '../../src/tree/copy.js';
import { Device, exchange, room } from './device.js';

const VALUE = { title: 'Trip', list: [{ id: 1, votes: 1 }] };

/** The update of a peer that writes one cell with plain Yjs. */
function written(device, name, content) {
  const doc = new Y.Doc();
  for (const update of device.updates) Y.applyUpdate(doc, update);
  doc.getMap('values').set(name, content);
  return Y.encodeStateAsUpdate(doc);
}

const nested = (depth) => (depth ? ['set', nested(depth - 1)] : 1);

describe('a bad cell', () => {
  const cases = {
    'of unknown shape': ['/.title', { any: 'thing' }],
    'with an unknown tag': ['/.title', ['function', 'alert(1)']],
    'that is a nested Yjs type': ['/.title', new Y.Map()],
    'with a date that is none': ['/.title', ['date', 'today']],
    'that names a constructor': ['/.title', ['bytes', 'Function', new Uint8Array(1)]],
    'with bytes that do not fit their type': [
      '/.title',
      ['bytes', 'Int32Array', new Uint8Array(3)],
    ],
    'with a bad position': ['/.list/#1/@', 'not a position'],
    'with a position that leaves no room before it': ['/.list/#1/@', `A${'0'.repeat(25)}1`],
    'with a count that is no number': ['/.list/#1/.votes/+peer', NaN],
    'that makes an item with an id a number': ['/.list/#1', 5],
    "that changes an item's id": ['/.list/#1/.id', 2],
    'that deletes the whole key': ['', ['deleted']],
    'with a bad name': ['title', 'x'],
    'with a second spelling of a name': ['/.%0074itle', 'x'],
    'named __proto__': ['/.__proto__', ['object']],
    'that holds __proto__': ['/.title', ['set', ['fields', ['array', '__proto__', 1]]]],
    'whose name is too deep': ['/.a'.repeat(300), 1],
    'whose content is too deep': ['/.title', nested(300)],
  };
  for (const [title, [name, content]] of Object.entries(cases)) {
    it(`${title} is ignored and noted`, () => {
      const [a, b] = room({ value: VALUE });
      a.receive([written(a, name, content)]);
      expect(a.value).to.deep.equal(VALUE);
      expect([...a.document.ignored]).to.deep.equal([`values${name}`]);
      expect(a.reload().receive([]).value).to.deep.equal(VALUE);
      expect(a.document.edits).to.equal(0);
      b.edit((value) => ({ ...value, more: true }));
      expect(exchange([a, b])).to.deep.equal({ ...VALUE, more: true });
    });
  }

  for (const name of ['', '/.list', '/.list/#1']) {
    it(`in place of the container "${name}" hides nothing from a new device`, () => {
      const [a] = room({ value: VALUE }, 1);
      const spoiled = written(a, name, { any: 'thing' });
      const late = new Device().join([spoiled]);
      expect(late.value).to.deep.equal(VALUE);
      late.edit((value) => ({ ...value, list: [...value.list, { id: 2 }] }));
      expect(exchange([a, late]).list).to.deep.equal([...VALUE.list, { id: 2 }]);
    });
  }

  it('named __proto__ is also ignored by a device that has such a field', () => {
    const value = JSON.parse('{ "__proto__": 1 }');
    const [a] = room({ value }, 1);
    a.receive([written(a, '/.__proto__', ['object'])]);
    expect(Object.entries(a.value)).to.deep.equal([['__proto__', 1]]);
    expect([...a.document.ignored]).to.deep.equal(['values/.__proto__']);
  });
});

describe('the deepest value that the store takes', () => {
  it('arrives whole', () => {
    let value = 'text';
    for (let depth = 0; depth < 256; depth++) value = { a: value };
    expect(() => copyIn({ a: value }, ['key'])).to.throw('levels deep');
    const [a] = room({ value }, 1);
    expect(new Device().join(a.updates).value).to.deep.equal(value);
  });
});
