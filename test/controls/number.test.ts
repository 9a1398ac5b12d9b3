import { expect } from '@open-wc/testing';
import fc from 'fast-check';
import { readNumber, showNumber } from '../../components/features/number-fields/number.js';
import { Unreadable } from '../../components/features/controls/unreadable.js';

const NOT_A_NUMBER = /is not a number/;
const MISPLACED = /separator out of place/;
const AMBIGUOUS = /could mean two things/;
const TOO_LONG = /too many digits/;

const CASES = {
  en: [
    ['1,234.5', 1234.5],
    ['1,234', 1234],
    ['1.234', 1.234],
    ['1,234,567', 1234567],
    ['1 234.5', 1234.5],
    ['  42\t', 42],
    ['007', 7],
    ['.5', 0.5],
    ['1.', 1],
    ['+3', 3],
    ['−3', -3],
    ['– 3', -3],
    ['-0', 0],
    ['1.5E+3', 1500],
    ['－１，２３４．５', -1234.5],
    ['\u202a12\u202c', 12],
    ['', null],
    ['\u00a0', null],
    ['1,5', MISPLACED],
    ['0,123', MISPLACED],
    ['1,', MISPLACED],
    [',5', MISPLACED],
    ['12,34,567', MISPLACED],
    ['1234,567', MISPLACED],
    ['1.234,5', MISPLACED],
    ['1.2.3', MISPLACED],
    ['1.234.567', MISPLACED],
    ['1 2', MISPLACED],
    ['1 234,567', MISPLACED],
    ['-', NOT_A_NUMBER],
    ['.', NOT_A_NUMBER],
    ['12abc', NOT_A_NUMBER],
    ['$5', NOT_A_NUMBER],
    ['5%', NOT_A_NUMBER],
    ['(5)', NOT_A_NUMBER],
    ['5-', NOT_A_NUMBER],
    ['0x10', NOT_A_NUMBER],
    ['10²', NOT_A_NUMBER],
    ['1½', NOT_A_NUMBER],
    ['Infinity', NOT_A_NUMBER],
    ['9007199254740993', TOO_LONG],
    ['1e999', TOO_LONG],
    ['1e-999', TOO_LONG],
  ],
  de: [
    ['1.234,5', 1234.5],
    ['1.234', 1234],
    ['1,234', 1.234],
    ['1.234.567,89', 1234567.89],
    ['1\u00a0234,5', 1234.5],
    ['−0,05', -0.05],
    ['１２，５', 12.5],
    ['1.5', MISPLACED],
    ['1.05', MISPLACED],
    ['0.500', MISPLACED],
    ['1,234.5', MISPLACED],
    ['1,2,3', MISPLACED],
  ],
  fr: [
    ['1\u202f234,5', 1234.5],
    ['1\u00a0234,5', 1234.5],
    ['1 234 567', 1234567],
    ['1,234', 1.234],
    ['−１２,５', -12.5],
    ['1.5', 1.5],
    ['0.125', 0.125],
    ['1.234', AMBIGUOUS],
    ['1,234.5', AMBIGUOUS],
    ['1.234,5', MISPLACED],
    ['12 34', MISPLACED],
  ],
  'de-CH': [
    ['1’234.5', 1234.5],
    ["1'234'567.89", 1234567.89],
    ['1\u00a0234.5', 1234.5],
    ['1.234', 1.234],
    ['−１２．５', -12.5],
    ['12,5', 12.5],
    ['1,234', AMBIGUOUS],
    ['1.234,5', AMBIGUOUS],
    ["1'23", MISPLACED],
  ],
  'en-IN': [['12,34,567.5', 1234567.5]],
  'en-US-u-va-posix': [['1234.5', 1234.5]],
  es: [['1.234', 1234]],
  'ar-EG': [['١٬٢٣٤٫٥', 1234.5]],
};

const seeded = { seed: 5, numRuns: 1000 };
const anyLang = fc.constantFrom(...Object.keys(CASES), 'sv', 'pt-BR', 'ja', 'fa', 'he');

describe('a number typed as text', () => {
  for (const [lang, cases] of Object.entries(CASES)) {
    for (const [text, expected] of cases) {
      it(`${lang}: ${JSON.stringify(text)} gives ${expected}`, () => {
        const read = readNumber(text, lang);
        if (expected instanceof RegExp) expect(read.message).to.match(expected);
        else expect(read).to.deep.equal(expected);
      });
    }
  }

  it('is refused with what was typed and an example in its language', () => {
    expect(readNumber('1.5', 'de').message).to.include('“1.5”').and.include('12.345,6');
  });

  it('reads back whatever is shown', () => {
    const numbers = fc.double({ noNaN: true, noDefaultInfinity: true });
    const property = fc.property(numbers, anyLang, (number, lang) => {
      expect(readNumber(showNumber(number, lang), lang)).to.equal(number);
    });
    fc.assert(property, seeded);
  });

  it('reads whatever its language formats', () => {
    const property = fc.property(fc.integer(), anyLang, (thousandths, lang) => {
      const number = thousandths / 1000;
      expect(readNumber(number.toLocaleString(lang), lang)).to.equal(number);
    });
    fc.assert(property, seeded);
  });

  it('never takes a grouped fraction from another language for a different number', () => {
    const property = fc.property(fc.integer(), anyLang, anyLang, (cents, written, lang) => {
      const text = (cents / 100).toLocaleString(written, { minimumFractionDigits: 2 });
      const read = readNumber(text, lang);
      if (!(read instanceof Unreadable)) expect(read).to.equal(cents / 100);
    });
    fc.assert(property, seeded);
  });

  it('keeps every digit of any text that it accepts', () => {
    const texts = fc.string({ unit: fc.constantFrom(..."0123456789.,' -"), maxLength: 12 });
    const digits = (text) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
    const property = fc.property(texts, anyLang, (text, lang) => {
      const read = readNumber(text, lang);
      if (typeof read === 'number') expect(digits(String(read))).to.equal(digits(text));
    });
    fc.assert(property, seeded);
  });
});
