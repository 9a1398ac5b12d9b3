import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import * as Y from 'yjs';
import { compact } from '../../src/sync/document/generation.js';
import { diffText, mergeText, moveOffset } from '../../src/sync/text/diff.js';
import { Device, exchange, room } from './device.js';

const texts = ['note'];
const type = (device, change) => device.edit(({ note }) => ({ note: change(note) }));

/** Code points that never come twice: letters, combining marks and emoji. */
function freshPoints() {
  let count = 0;
  return () => String.fromCodePoint([0x4e00, 0x300, 0x1f300][count % 3] + Math.floor(count++ / 3));
}

describe('a shared text', () => {
  it('converges, and keeps each character that nobody has deleted, through compactions', () => {
    const step = fc.record({
      kind: fc.constantFrom('type', 'type', 'type', 'delete', 'hear', 'reload', 'compact'),
      who: fc.nat(2),
      at: fc.nat(100),
      length: fc.integer({ min: 1, max: 4 }),
    });
    const property = fc.property(fc.array(step, { minLength: 25, maxLength: 25 }), (steps) => {
      const fresh = freshPoints();
      const expected = new Set(Array.from({ length: 5 }, fresh));
      const devices = room({ value: { note: [...expected].join('') }, texts }, 3);
      // Devices hear each other only through the server, which has this document.
      let doc = new Y.Doc();
      for (const update of devices[0].updates) Y.applyUpdate(doc, update);
      for (const { kind, who, at, length } of steps) {
        const device = devices[who];
        const points = [...device.value.note];
        const place = at % (points.length + 1);
        if (kind === 'type') {
          const added = Array.from({ length }, fresh);
          for (const point of added) expected.add(point);
          points.splice(place, 0, ...added);
        }
        if (kind === 'delete')
          points.splice(place, length).forEach((point) => expected.delete(point));
        expect(type(device, () => points.join('')).value.note).to.equal(points.join(''));
        if (kind === 'hear') {
          for (const update of devices[at % 3].updates) Y.applyUpdate(doc, update);
          device.receive([Y.encodeStateAsUpdate(doc)]);
        }
        if (kind === 'reload') device.reload();
        if (kind !== 'compact') continue;
        const [sealed, next] = [Y.encodeStateAsUpdate(doc), compact(doc)];
        for (const each of devices) each.move(sealed, next);
        Y.applyUpdate((doc = new Y.Doc()), next);
      }
      expect([...exchange(devices).note]).to.have.members([...expected]);
    });
    fc.assert(property, { seed: 17, numRuns: 100 });
  });

  it('is there once where two devices first edit a plain string or a default', () => {
    for (const options of [{ value: { note: 'hello' } }, { defaults: { note: 'hello' } }]) {
      const [a, b] = room({ ...options, texts });
      for (const letter of ' you') type(a, (note) => note + letter);
      for (const letter of ' all') type(b, (note) => note + letter);
      type(b, (note) => note.replace('h', 'H'));
      expect(exchange([a, b]).note).to.be.oneOf(['Hello you all', 'Hello all you']);
    }
  });

  it('can be read by a device that has not marked it, whose write replaces it whole', () => {
    const [a] = room({ value: { note: 'one' }, texts }, 1);
    const plain = new Device().join(type(a, (note) => `${note} two`).updates);
    expect(plain.value.note).to.equal('one two');
    expect(exchange([type(plain, () => 'one'), a]).note).to.equal('one');
    expect(exchange([type(a, (note) => `${note}!`), plain]).note).to.equal('one!');
  });
});

describe('the difference of two texts', () => {
  const points = fc.array(fc.constantFrom('a', 'b', ' ', '😀', '😁', '\u0301'), { maxLength: 14 });

  it('leads from the one to the other', () => {
    const property = fc.property(points, points, (before, after) => {
      const apply = (list, { start, end, added }) => list.toSpliced(start, end - start, ...added);
      expect(diffText(before, after).reduceRight(apply, before)).to.deep.equal(after);
    });
    fc.assert(property, { seed: 17, numRuns: 2000 });
  });

  it('has several hunks, so a merge brings no deleted word back and splits no emoji', () => {
    expect(mergeText('a big red car', 'A big red car!', 'a red car')).to.equal('A red car!');
    expect(mergeText('😀', '😁', '😀!')).to.equal('😁!');
    expect(moveOffset('ab😀cd', '>>ab😀cd<<', 4)).to.equal(6);
  });
});
