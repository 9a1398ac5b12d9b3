import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import {
  checkNames,
  chooseFeatures,
  developmentElements,
  FEATURE_NAMES,
  leanElements,
  LIBRARY,
} from '../features.js';
import { findContent, glob, readText, UsageError } from '../scan/files.js';
import { Scan } from '../scan/signs.js';
import type { LeanOptions } from './options.js';

/** The import that the plug-in replaces. */
export const ELEMENTS = 'statekeep/elements';

/** The id of the module that takes its place. No such file exists. */
export const LEAN_ID = join(LIBRARY, 'components/elements/lean.js').replaceAll('\\', '/');

const NOT_MARKUP = /\.(css|s[ac]ss|less|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|mp[34]|webm|wasm)$/i;

function checkList(value: unknown, option: string): readonly string[] {
  const list = typeof value === 'string' ? [value] : (value ?? []);
  if (Array.isArray(list) && list.every((item) => typeof item === 'string' && item)) return list;
  throw new UsageError(`Statekeep's option "${option}" must be a list of texts.`);
}

/** What the plug-in knows of one build, whichever bundler runs it. */
export class Project {
  /** Where patterns start. */
  root = process.cwd();
  isDevelopment = process.env.NODE_ENV === 'development';
  /** Whether the bundler's own modules include the pages. */
  hasHtmlEntries = false;
  readonly #content: readonly string[];
  readonly #include: readonly string[];

  constructor(options: LeanOptions = {}) {
    const unknown = Object.keys(options).find((name) => name !== 'content' && name !== 'include');
    if (unknown)
      throw new UsageError(`Statekeep has no option "${unknown}". Use content or include.`);
    this.#content = checkList(options.content, 'content');
    this.#include = checkList(options.include, 'include');
    checkNames(this.#include, FEATURE_NAMES);
  }

  /** The files of `content`. Where the bundler sees no page and none is named, all pages count. */
  contentFiles(): string[] {
    if (this.#content.length || this.hasHtmlEntries) return findContent(this.#content, this.root);
    return glob('**/*.html', this.root);
  }

  /** The source of `statekeep/elements`, given the bundle's other modules: their ids, or their code. */
  elements(modules: Iterable<readonly [id: string, code?: string | null]>): string {
    const texts = this.contentFiles().map(readText);
    for (const [id, code] of modules) texts.push(...textOf(id, code));
    const features = chooseFeatures(new Scan(texts), this.#include);
    return this.isDevelopment ? developmentElements(features) : leanElements(features);
  }
}

export function isLibrary(id: string): boolean {
  return isAbsolute(id) && resolve(id).startsWith(LIBRARY);
}

/** A module's text as its author wrote it, if it may hold markup. */
function textOf(id: string, code: string | null | undefined): string[] {
  const file = id.replace(/\?.*/, '');
  if (id.startsWith('\0') || isLibrary(file) || NOT_MARKUP.test(file)) return [];
  const text = existsSync(file) && statSync(file).isFile() ? readText(file) : (code ?? '');
  // Any large library has words such as `select` and `min(`. Only one that knows Statekeep counts.
  const isForeign =
    file.includes('node_modules') && !/statekeep|state-(object|repeat|form)/i.test(text);
  return isForeign ? [] : [text];
}
