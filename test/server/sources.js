import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Imports a module that re-exports TypeScript sources. Its packages come from the folder `home`.
 * `patches` maps a file's path to a text in it and its replacement.
 */
export async function importSources(contents, { home = ROOT, patches = {} } = {}) {
  const patch = (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const name = Object.keys(patches).find((file) => path === join(ROOT, file));
      if (!name) return undefined;
      const [source, [text, replacement]] = [await readFile(path, 'utf8'), patches[name]];
      if (!source.includes(text)) throw new Error(`${name} no longer has "${text}".`);
      return { contents: source.replace(text, replacement), loader: 'ts' };
    });
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    plugins: [{ name: 'patch', setup: patch }],
  });
  const [{ text }] = outputFiles;
  const folder = join(home, 'node_modules/.cache/statekeep');
  const file = join(folder, `sources-${createHash('sha1').update(text).digest('hex')}.mjs`);
  await mkdir(folder, { recursive: true });
  await writeFile(`${file}.${process.pid}`, text);
  await rename(`${file}.${process.pid}`, file);
  return import(pathToFileURL(file));
}
