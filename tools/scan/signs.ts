import type { Signs } from '../../components/catalog.js';
import { spellingsOf } from './spellings.js';
import { startTags } from './tags.js';

// The scan parses no language, as markup may stand in any. It looks for the words that markup
// cannot do without. A word that it takes wrongly costs bytes, and one that it misses breaks a page.

const STATE_TAG = /(?<![\w-]|<\/)state-(?:object|repeat|form)(?![\w-])/gi;
const CUSTOM_TAG = /<(?!state-(?:object|repeat|form|inspector)[\s/>])[a-z][^\s/<>]*-/gi;
const SUBCLASS = /\bextends\s+(?:\w+\.)?State(?:Object|Repeat|Form)\b/;

/** What starts a hole, or a part that a template fills in and so may make a hole. */
const OPENER = String.raw`\{[{%#]|\$\{|<[%?]`;
/** Any text within an attribute's name, with the parts that a template fills in. */
const ANY_NAME = String.raw`(?:\$?\{[^}\n]*\}+|<[%?][^>\n]*>|[^\s"'<>=/{]){0,200}`;
const VALUE = String.raw`"[^"]*"|'[^']*'|[^\s>]+`;
/** A call that makes an element, up to the name of its tag. */
const MAKES = String.raw`\b(?:createElement|h|jsxs?)\(\s*['"\x60]`;

const escape = (text: string): string => text.replace(/[$.()]/g, '\\$&');
const anyOf = (names: string[]): string => `(?:${names.map(escape).join('|')})`;

/** The texts of a project, and what they call for. */
export class Scan {
  readonly #texts: string[];
  /** The attributes of all that may be a state element. */
  readonly #stateTags: string[];

  constructor(files: readonly string[]) {
    this.#texts = files.flatMap(spellingsOf);
    const names = this.#has(SUBCLASS) ? [STATE_TAG, CUSTOM_TAG] : [STATE_TAG];
    this.#stateTags = this.#texts.flatMap((text) => names.flatMap((name) => startTags(text, name)));
  }

  /** Whether any one of the signs is there. */
  shows(signs: Signs): boolean {
    return (
      signs.tags.some((tag) => this.#hasTag(tag)) ||
      signs.attributes.some((name) => this.#hasAttribute(name)) ||
      signs.stateAttributes.some((name) => this.#hasStateAttribute(name)) ||
      (signs.functions.length > 0 && this.#hasFunction(signs.functions)) ||
      signs.words.some((word) => this.hasWord(word)) ||
      (signs.inputTypes.length > 0 && this.#hasInputType(signs.inputTypes)) ||
      signs.holesIn.some((name) => this.#hasHoleIn(name)) ||
      signs.patterns.some((pattern) => this.#has(pattern)) ||
      (signs.customElements && this.#hasCustomElement())
    );
  }

  hasWord(word: string): boolean {
    return this.#has(new RegExp(String.raw`(?<!\w)${escape(word)}(?!\w)`));
  }

  /** Whether a script tag or an import names the single file of a feature. */
  loadsFileOf(feature: string): boolean {
    return this.#has(new RegExp(String.raw`statekeep-${feature}(\.global)?\.js`));
  }

  /** Whether a script calls `name`, or takes it out of an object, as in `{ name: other }`. */
  hasCall(name: string): boolean {
    return this.#has(new RegExp(String.raw`(?<![\w$])${name}\s*\(|[{,]\s*${name}\s*[:,}]`));
  }

  #has(pattern: RegExp): boolean {
    return this.#texts.some((text) => text.search(pattern) >= 0);
  }

  /** The values that follow each match of `name`. They may overlap, as a value may hold markup. */
  #valuesOf(name: string, separator = '='): string[] {
    const pattern = new RegExp(String.raw`${name}\s*${separator}\s*(?=(${VALUE}))`, 'gi');
    return this.#texts.flatMap((text) => Array.from(text.matchAll(pattern), (match) => match[1]!));
  }

  #hasTag(tag: string): boolean {
    // A name with a hyphen is no ordinary word, so it counts wherever it stands.
    const start = tag.includes('-') ? String.raw`(?<![\w-])` : `(?:<|${MAKES})`;
    return this.#has(new RegExp(String.raw`${start}${tag}(?![\w-])`, 'i'));
  }

  #hasAttribute(name: string): boolean {
    const start = name.startsWith('*') ? '' : String.raw`(?<![\w-])`;
    const pattern = escape(name.replace(/^\*/, '')).replaceAll('*', ANY_NAME);
    return this.#has(new RegExp(String.raw`${start}${pattern}(?![\w-])`, 'i'));
  }

  #hasStateAttribute(name: string): boolean {
    // Neither the value of another attribute, as in key="sort", nor a field, as in "item.id".
    const start = String.raw`(?<![\w-]|\w\.|=\s*["']?)(?:data-(?:attr-|prop-)?)?`;
    const inTag = new RegExp(String.raw`${start}${name}(?![\w-])|data-attrs`, 'i');
    const inScript = new RegExp(
      String.raw`Attribute\(\s*['"\x60]${name}['"\x60]|\.${name}\s*=[^=]`,
    );
    return this.#stateTags.some((tag) => inTag.test(tag)) || this.#has(inScript);
  }

  #hasFunction(names: string[]): boolean {
    // One dot makes it a method, and three spread its result.
    const name = String.raw`(?<![\w$]|(?<!\.)\.)${anyOf(names)}(?![\w$])`;
    if (this.#has(new RegExp(String.raw`${name}\s*(?:\(|\?\.|${OPENER})`))) return true;
    // A handler may be a function's bare name.
    const word = new RegExp(name);
    return this.#valuesOf(`data-on-${ANY_NAME}`).some((handler) => word.test(handler));
  }

  #hasInputType(types: string[]): boolean {
    if (this.#has(/data-attrs|(?:data-(?:attr|prop)-|\s[:.])type\s*=/i)) return true;
    const wanted = new RegExp(String.raw`^["']?${anyOf(types)}\b`, 'i');
    const isFixed = (value: string): boolean => /^(["']?)[\w/+.;=,-]*\1$/.test(value);
    const name = String.raw`(?<![\w-])type`;
    return (
      this.#valuesOf(name).some((value) => wanted.test(value) || !isFixed(value)) ||
      this.#valuesOf(name, String.raw`['"]?[:,]`).some((value) => wanted.test(value))
    );
  }

  #hasHoleIn(attribute: string): boolean {
    const name = attribute === '*' ? String.raw`[^\s=]` : String.raw`(?<![\w-])${attribute}`;
    const opener = new RegExp(OPENER);
    return this.#valuesOf(name).some((value) => opener.test(value));
  }

  #hasCustomElement(): boolean {
    return this.#has(CUSTOM_TAG) || this.#has(new RegExp(String.raw`${MAKES}(?!state-)[a-z]\w*-`));
  }
}
