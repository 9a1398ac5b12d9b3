import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { escapePath, globSync } from 'tinyglobby';

/** A mistake in what the user gave the tools. Its message is all that they need to see. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** Windows tools save templates in UTF-16. Any other encoding spells markup as UTF-8 does. */
export function readText(file: string): string {
  const bytes = readFileSync(file);
  const [first, second] = bytes;
  const isBigEndian = first === 0xfe || first === 0;
  const isLittleEndian = first === 0xff || second === 0;
  return new TextDecoder(isBigEndian ? 'utf-16be' : isLittleEndian ? 'utf-16le' : 'utf-8').decode(
    bytes,
  );
}

/** The files that one pattern matches. A folder stands for all that is in it. */
export function glob(pattern: string, cwd: string, excluded: readonly string[] = []): string[] {
  // A file's own name may have brackets, as `[id].html` does.
  const isName = !pattern.includes('*') && existsSync(resolve(cwd, pattern));
  const source = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules/**'];
  return globSync(isName ? escapePath(source) : source, {
    cwd,
    absolute: true,
    ignore: [...ignore, ...excluded],
  }).map((file) => resolve(file));
}

/** The files of `patterns`, of which each must match some. One that starts with `!` leaves files out. */
export function findContent(patterns: readonly string[], cwd: string): string[] {
  const excluded = patterns.flatMap((pattern) => (pattern[0] === '!' ? pattern.slice(1) : []));
  const files = patterns.flatMap((pattern) => {
    if (pattern[0] === '!') return [];
    const found = glob(pattern, cwd, excluded);
    if (found.length) return found;
    throw new UsageError(
      `The pattern "${pattern}" matches no file in ${cwd}. Mend it, or remove it.`,
    );
  });
  return [...new Set(files)].sort();
}
