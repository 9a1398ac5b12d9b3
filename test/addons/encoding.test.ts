import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { decodeValue, encodeValue, equal, frozenCopy } from '../../src/plugin.js';
import { fromText, toText } from '../../src/persistence/web-storage.js';

const name = fc.constantFrom('a', '$type', '$set', '$date', '$map', '$number', 'value');
const { value } = fc.letrec((inner) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.string(), fc.double(), fc.bigInt(), fc.date(), fc.uint8Array(), fc.float32Array()),
    fc.constantFrom(null, true, /a/g, -0, 'tagged:'),
    fc.array(fc.option(inner('value'), { nil: undefined }), { maxLength: 3 }),
    fc.dictionary(name, inner('value'), { maxKeys: 3 }),
    fc.array(inner('value'), { maxLength: 2 }).map((items) => new Set(items)),
    fc.array(fc.tuple(name, inner('value')), { maxLength: 2 }).map((pairs) => new Map(pairs)),
  ),
}));
const stored = value.map((one) => frozenCopy(one, ['k']));

describe('any stored value without a Blob', () => {
  it('comes back from web storage', () => {
    const property = fc.property(stored, (one) => equal(fromText(toText(one, 1e6)), one));
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('comes back from JSON', async () => {
    const property = fc.asyncProperty(stored, async (one) => {
      const text = JSON.stringify(await encodeValue(one, 'k'));
      return equal(decodeValue(JSON.parse(text), 'k'), one);
    });
    await fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

it('web storage keeps the short tags that released builds read', () => {
  expect(toText({ at: new Date(0), tags: new Set([NaN]) }, 100)).to.equal(
    '{"at":{"$date":"1970-01-01T00:00:00.000Z"},"tags":{"$set":[{"$number":"NaN"}]}}',
  );
});
