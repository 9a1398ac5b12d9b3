import { StateError } from '../errors.js';
import { matchesFamily } from '../path/family.js';
import { parsePattern } from '../path/parse.js';
import type { Path } from '../path/segments.js';
import type { Declaration, MarkupOptions, PersistOptions } from '../store/persist-options.js';
import type { Option } from './option.js';

/** Which keys are persisted, and how. */
export class Declarations {
  readonly #keys = new Map<string, Declaration>();
  readonly #families = new Map<string, Declaration>();
  /** `whole` is `base` with the added options, kept so that a declaration keeps its identity. */
  readonly #extensions = new Map<
    string,
    { added: MarkupOptions; base?: Declaration; whole?: Declaration }
  >();

  readonly #options: readonly Option[];
  /** A declaration without options. It gives way to any other that covers the same key. */
  readonly #plain: Declaration;

  constructor(options: readonly Option[]) {
    this.#options = options;
    this.#plain = this.#check('', {});
  }

  /** The options that apply to the keys of a declaration. */
  optionsOf(declaration: Declaration): Option[] {
    return this.#options.filter((option) => option.settingOf(declaration));
  }

  /** Gives the key or family that `name` spells. Without `options`, that keeps those it has. */
  declare(name: Path, options: PersistOptions | undefined): string {
    const [first, ...rest] = parsePattern(name);
    const key = typeof first === 'string' ? first : '*';
    if (rest.length) {
      throw new StateError(
        'path',
        `"${name}" is a nested path, and only whole keys are persisted. ` +
          `Use persistKey("${key}", { exclude: [...] }) to leave parts of it out.`,
        { path: String(name) },
      );
    }
    const table = key.includes('*') ? this.#families : this.#keys;
    if (options) table.set(key, this.#check(key, options));
    else if (!table.has(key)) table.set(key, this.#plain);
    return key;
  }

  isFamily(name: unknown): name is string {
    return this.#families.has(name as string);
  }

  /** Adds options to whatever else is declared for a key, before or afterwards. */
  extend(key: string, options: MarkupOptions): void {
    const added = { ...this.#extensions.get(key)?.added, ...options };
    this.#extensions.set(key, { added });
  }

  get(key: string): Declaration | undefined {
    const base = this.#find(key);
    const extension = base && this.#extensions.get(key);
    if (!extension) return base;
    if (extension.base !== base)
      Object.assign(extension, { base, whole: { ...base, ...extension.added } });
    return extension.whole;
  }

  #check(key: string, given: PersistOptions): Declaration {
    const checks = new Map(this.#options.flatMap(({ checks }) => Object.entries(checks)));
    for (const [name, value] of Object.entries(given)) {
      const check = checks.get(name);
      if (value === undefined || check?.[0](value)) continue;
      const remedy = check
        ? `must be ${check[1]}`
        : `is unknown. Use ${[...checks.keys()].join(', ')}`;
      throw new StateError('value', `The option "${name}" of "${key}" ${remedy}.`, { path: key });
    }
    const added = this.#options.map((option) => option.declare?.(key, given));
    return Object.assign({}, given, ...added) as Declaration;
  }

  /** A key's own options, or else those of its most specific family that has any. */
  #find(key: string): Declaration | undefined {
    let found = this.#keys.get(key);
    if (!this.#families.size) return found;
    let length = found && found !== this.#plain ? Infinity : 0;
    for (const [family, declaration] of this.#families) {
      if (family.length <= length || !matchesFamily(family, key)) continue;
      if (declaration !== this.#plain) [found, length] = [declaration, family.length];
      found ??= this.#plain;
    }
    return found;
  }
}
