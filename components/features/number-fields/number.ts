import { Unreadable } from '../controls/unreadable.js';

/** Sign, whole part with any grouping marks, decimals, exponent. */
const SHAPE = /^([-+]?) ?((?:\d+[.,' ])*?\d*)(?:([.,])(\d*))?(e[-+]?\d+)?$/i;
const MAX_LENGTH = 400;

const formats = new Map<string | undefined, Intl.NumberFormat>();

function formatOf(lang: string | undefined): Intl.NumberFormat {
  if (!formats.has(lang)) formats.set(lang, new Intl.NumberFormat(lang));
  return formats.get(lang)!;
}

/** Spells digits and marks in ASCII. NFKC would do too much: it turns 10² into 102. */
function toAscii(text: string, format: Intl.NumberFormat): string {
  const digits = [...format.format(9876543210).replace(/[^\p{N}]/gu, '')].reverse();
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/\p{Nd}/gu, (digit) => (digits.includes(digit) ? `${digits.indexOf(digit)}` : digit))
    .replace(/[−–]/g, '-')
    .replace(/[’‘ʼ٬]/g, "'")
    .replace(/٫/g, '.')
    .replace(/\s+/g, ' ')
    .trim();
}

/** The language's grouping and decimal marks, in ASCII. */
function marksOf(format: Intl.NumberFormat): [group: string, decimal: string] {
  const marks = toAscii(format.format(1234567.5), format).replace(/\d/g, '');
  // The POSIX locale, which some browsers fall back on, does not group.
  return [marks.length > 1 ? marks[0]! : ' ', marks.at(-1)!];
}

/** Whether one mark splits `whole` into threes, or as the language does: 1,23,456 in India. */
function isGrouped(whole: string, format: Intl.NumberFormat): boolean {
  const outline = (text: string): string => text.replace(/\d/g, '0');
  const usual = toAscii(format.format(Number(whole.replace(/\D/g, ''))), format);
  return /^(\d*|[1-9]\d{0,2}(\D)\d{3}(\2\d{3})*)$/.test(whole) || outline(whole) === outline(usual);
}

function significantDigits(text: string): string {
  return text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
}

/**
 * Reads a number as people who write `lang` type it; empty text is `null`. It never guesses:
 * text that could be taken for a different number is `Unreadable`.
 */
export function readNumber(typed: string, lang: string | undefined): number | null | Unreadable {
  const format = formatOf(lang);
  const [group, decimal] = marksOf(format);
  const text = toAscii(typed, format);
  const refuse = (why: string): Unreadable => new Unreadable(`“${typed.trim()}” ${why}.`);
  const remedy = `Write it like ${format.format(12345.6)}`;
  if (!text) return null;

  const match = text.length <= MAX_LENGTH && SHAPE.exec(text);
  if (!match || !(match[2] || match[4])) return refuse(`is not a number. ${remedy}`);
  const [, sign, , mark = decimal, , exponent = ''] = match;
  let [, , whole = '', , decimals = ''] = match;
  if (mark === group) [whole, decimals] = [whole + mark + decimals, ''];

  // A foreign decimal mark, as in the French 1.5, is clear unless it could be grouping: 1.500.
  const foreign = mark !== decimal && mark !== group;
  if (foreign && (/[.,]/.test(whole) || (decimals.length === 3 && /^[1-9]/.test(whole)))) {
    return refuse(`could mean two things: “${decimal}” marks the decimals here. ${remedy}`);
  }
  if (!isGrouped(whole, format) || whole.replaceAll(group, '').match(/[.,]/)) {
    return refuse(`has a separator out of place: “${decimal}” marks the decimals here. ${remedy}`);
  }

  const plain = `${sign}${whole.replace(/\D/g, '')}.${decimals}${exponent}`;
  const number = Number(plain);
  if (!Number.isFinite(number) || significantDigits(`${number}`) !== significantDigits(plain)) {
    return refuse('has too many digits to be kept exactly. Use at most 15');
  }
  return number || 0;
}

/** Text that `readNumber` reads back as the same number. Grouping is left out: it hinders editing. */
export function showNumber(number: number, lang: string | undefined): string {
  return String(number).replace('.', () => marksOf(formatOf(lang))[1]);
}
