import { StateError } from '../../errors.js';
import { matchesFamily } from '../../path/family.js';
import { parsePattern } from '../../path/parse.js';
import { ANY, isPosition, type Path, type Pattern } from '../../path/segments.js';
import type { Declaration, MarkupOptions, PersistOptions } from '../../store/persist-options.js';

/** A declaration without options. It gives way to any other that covers the same key. */
const PLAIN: Declaration = { version: 1, exclude: [] };

const OPTIONS: Record<string, [isValid: (value: unknown) => boolean, wanted: string]> = {
  version: [(value) => Number.isInteger(value) && (value as number) > 0, 'a whole number from 1'],
  migrate: [(value) => typeof value === 'object', 'functions by version: { 2: (old) => next }'],
  exclude: [Array.isArray, 'a list of paths'],
  ttl: [(value) => typeof value === 'number' && value > 0, 'a positive number of milliseconds'],
  scope: [(value) => value === 'tab', '"tab"'],
  instant: [(value) => typeof value === 'boolean', 'true or false'],
};

function parseExcluded(key: string, path: Path): Pattern[] {
  const pattern = [...parsePattern(path)];
  while (pattern.at(-1) === ANY) pattern.pop();
  // Items move, and a secret must not reach disk because its item did.
  const isField = (part: unknown): boolean => typeof part === 'string' && !isPosition(part);
  if (!pattern.length || !pattern.every((part) => part === ANY || isField(part))) {
    const message = `"${key}" cannot exclude "${path}". Name a field, with * for any list item.`;
    throw new StateError('path', message, { path: key });
  }
  // A path may repeat the key in front. Keeping a secret off disk outweighs the rare field that is
  // named like its key, so both readings are excluded.
  const [first, ...rest] = pattern;
  return rest.length && first !== ANY && matchesFamily(key, first as string)
    ? [pattern, rest]
    : [pattern];
}

function checkOptions(key: string, options: PersistOptions): Declaration {
  for (const [name, value] of Object.entries(options)) {
    const rule = OPTIONS[name];
    if (value === undefined || rule?.[0](value)) continue;
    const remedy = rule
      ? `must be ${rule[1]}`
      : `is unknown. Use ${Object.keys(OPTIONS).join(', ')}`;
    throw new StateError('value', `The option "${name}" of "${key}" ${remedy}.`, { path: key });
  }
  const exclude = (options.exclude ?? []).flatMap((path) => parseExcluded(key, path));
  const version = options.version ?? 1;
  const idle = Object.keys(options.migrate ?? {}).find((step) => !(+step > 1 && +step <= version));
  if (idle) {
    const remedy = `A step is named for the version that it leads to, from 2 up to "version" (${version})`;
    console.warn(`The migration step ${idle} of "${key}" can never run. ${remedy}.`);
  }
  return { ...options, version, exclude };
}

/** Which keys are persisted, and how. */
export class Declarations {
  readonly #keys = new Map<string, Declaration>();
  readonly #families = new Map<string, Declaration>();
  /** `whole` is `base` with the added options, kept so that a declaration keeps its identity. */
  readonly #extensions = new Map<
    string,
    { added: MarkupOptions; base?: Declaration; whole?: Declaration }
  >();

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
    if (options) table.set(key, checkOptions(key, options));
    else if (!table.has(key)) table.set(key, PLAIN);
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

  /** A key's own options, or else those of its most specific family that has any. */
  #find(key: string): Declaration | undefined {
    let found = this.#keys.get(key);
    if (!this.#families.size) return found;
    let length = found && found !== PLAIN ? Infinity : 0;
    for (const [family, declaration] of this.#families) {
      if (family.length <= length || !matchesFamily(family, key)) continue;
      if (declaration !== PLAIN) [found, length] = [declaration, family.length];
      found ??= PLAIN;
    }
    return found;
  }
}
