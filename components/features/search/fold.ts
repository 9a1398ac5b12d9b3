export const NOT_ASCII = /[^ -~\n]/;
/** Han characters have no variants that a search ignores, and there are too many to keep. */
const FOREIGN = /[^\0-~\p{Ideographic}]/gu;
const ACCENTS = /[\u0300-\u036f]/g;

/**
 * The letters that stand for two, or that a collator keeps apart from the letter that people type.
 * They are given by number, because a classic script is read in the page's encoding.
 */
const PLAIN: Record<number, string> = {
  0xdf: 'ss', // ß
  0xe6: 'ae', // æ
  0x131: 'i', // ı
  0x153: 'oe', // œ
};

let collator: Intl.Collator | undefined;
/** One character for each that the collator tells apart, in its order. */
const letters = [...'0123456789abcdefghijklmnopqrstuvwxyz'];
const folded = new Map<string, string>();

/** The first character that was met among those which the collator takes for `character`. */
function findLetter(character: string): string {
  const { compare } = (collator ??= new Intl.Collator('en', { sensitivity: 'base' }));
  if (!compare(`a${character}`, 'a')) return '';
  let [low, high] = [0, letters.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compare(letters[middle]!, character);
    if (!order) return letters[middle]!;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  letters.splice(low, 0, character);
  return character;
}

function foldCharacter(character: string): string {
  if (!folded.has(character))
    folded.set(character, PLAIN[character.charCodeAt(0)] ?? findLetter(character));
  return folded.get(character)!;
}

/** Takes out of a text what `Intl.Collator` ignores at its base strength: case, marks and variants. */
export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  const bare = text.normalize('NFKD').replace(ACCENTS, '').toLowerCase();
  // Hangul is composed again, or a syllable would match a part of another.
  return bare.replace(FOREIGN, foldCharacter).normalize();
}
