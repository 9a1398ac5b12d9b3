import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { findSyntaxError } from '../../src/json/syntax-error.js';
import { readJson } from '../../src/json/read.js';
import { thrown } from '../support/errors.js';
import { ENCODINGS } from './support/encodings.js';

const origin = { what: 'The sample', code: 'import', path: 'sample' };
const SAMPLE = { name: 'Crème brûlée 🍮', sizes: [1, 2.5, -3e21], note: 'a\r\nb', none: null };

const failure = (input, details) => thrown(() => readJson(input, { ...origin, ...details }));

describe('reading JSON', () => {
  for (const [encoding, encode] of Object.entries(ENCODINGS)) {
    for (const end of ['\n', '\r\n', '\r']) {
      it(`reads ${encoding} with ${JSON.stringify(end)} line ends, and counts its lines`, () => {
        const lines = ['', ...JSON.stringify(SAMPLE, null, 2).split('\n'), ''];
        expect(readJson(encode(lines.join(end)), origin)).to.deep.equal(SAMPLE);
        lines[3] = '  sizes: [';
        expect(failure(encode(lines.join(end))).message).to.contain('line 4, column 3');
      });
    }
  }

  it('reads text that still has a byte-order mark, or two', () => {
    expect(readJson('\ufeff{"a":1}', origin)).to.deep.equal({ a: 1 });
    expect(readJson(new TextEncoder().encode('\ufeff\ufeff7'), origin)).to.equal(7);
  });

  it('keeps a mark that stands inside a string', () => {
    expect(readJson('\ufeff"\ufeffa"', origin)).to.equal('\ufeffa');
  });

  const faults = [
    ['', 'line 1, column 1, it is empty'],
    ['{"a": [1,\n2', 'line 2, column 2, it ends too early'],
    ['{"a": 1,\n}', 'line 2, column 1, a comma must not stand before "}"'],
    ['[1,]', 'a comma must not stand before "]"'],
    ["{'a': 1}", `column 2, expected a name in double quotes but found "'"`],
    ['{“a”: 1}', 'found "“"'],
    ['{"a" 1}', 'expected ":" but found "1"'],
    ['{"a": }', 'expected a value but found "}"'],
    ['{"a": 1\n "b": 2}', 'line 2, column 2, expected "," or "}"'],
    ['[1}', 'expected "," or "]" but found "}"'],
    ['{"a": True}', 'found "True"'],
    ['{"a": NaN}', 'found "NaN"'],
    ['{\n// note\n}', 'line 2, column 1, expected a name in double quotes but found a comment'],
    ['{"a":\u00a01}', 'found the character U+00A0'],
    ['{"a": "C:\\Users"}', 'column 10, a backslash in a string must be doubled'],
    ['{"a": "b\nc"}', 'line 1, column 9, a string is not closed'],
    ['{}\n{}', 'line 2, column 1, expected the end but found "{"'],
    ['\n<!doctype html>', 'line 2, column 1, expected a value but found HTML'],
  ];
  for (const [text, says] of faults) {
    it(`says where and why ${JSON.stringify(text)} is not JSON`, () => {
      const error = failure(text);
      expect(error).to.include({ name: 'StateError', code: 'import', path: 'sample' });
      expect(error.message)
        .to.match(/^The sample /)
        .and.contain(says);
    });
  }

  it('calls a file cut off wherever it was cut, also inside a character', () => {
    const text = JSON.stringify({ ...SAMPLE, yes: true, no: false, bell: '\u0007' });
    for (const encode of Object.values(ENCODINGS)) {
      const bytes = encode(text);
      for (let length = 4; length < bytes.length; length++) {
        expect(failure(bytes.slice(0, length)).message).to.contain('cut off');
      }
    }
  });

  const latin1 = Uint8Array.from('{\n"a": "café"}', (char) => char.charCodeAt(0));

  it('does not guess a code page', () => {
    expect(failure(latin1).message).to.match(/line 2, column 10, the bytes are not UTF-8/);
    expect(failure(latin1, { charset: 'nonsense' }).code).to.equal('import');
  });

  it('believes a declared code page only where the bytes are not UTF-8', () => {
    const declared = { ...origin, charset: 'iso-8859-1' };
    expect(readJson(latin1, declared)).to.deep.equal({ a: 'café' });
    expect(readJson(new TextEncoder().encode('"café"'), declared)).to.equal('café');
  });

  it('finds the fault behind great depth and long strings', () => {
    expect(failure('['.repeat(200_000) + '?').message).to.contain('column 200001');
    expect(failure(`["${'ab\\n'.repeat(500_000)}`).message).to.contain('cut off');
  });

  it('passes over any valid JSON to the fault after it', () => {
    fc.assert(
      fc.property(fc.json(), (text) => {
        const [at, cause] = findSyntaxError(`[${text} ?]`);
        expect([at, cause]).to.deep.equal([text.length + 2, 'expected "," or "]" but found "?"']);
      }),
      { seed: 7, numRuns: 300 },
    );
  });

  it('lets no fault pass that the engine finds', () => {
    const token = fc.constantFrom(...'{ } [ ] , : "a" " \\ 1 0 - . e true nul'.split(' '), ' ');
    fc.assert(
      fc.property(fc.array(token, { minLength: 1, maxLength: 7 }), (tokens) => {
        const text = tokens.join('');
        let valid = true;
        try {
          JSON.parse(text);
        } catch {
          valid = false;
        }
        const [, cause] = findSyntaxError(`${text} ?`);
        expect(cause === 'expected the end but found "?"').to.equal(valid);
      }),
      { seed: 7, numRuns: 5000 },
    );
  });
});
