import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { transformFileAsync } from '@babel/core';
import solidPreset from 'babel-preset-solid';
import { build } from 'esbuild';
import { ROOT } from '../../test/e2e/support/bundle.js';

export const BENCH = join(ROOT, 'bench');

/** Resolves the package's name to its build or, for quick tuning, to the source of that build. */
const statekeep = (fromSource, folder) => ({
  name: 'statekeep',
  setup(bundler) {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json')));
    bundler.onResolve({ filter: /^statekeep(\/|$)/ }, ({ path }) => {
      const built = manifest.exports[path.replace('statekeep', '.')]?.default;
      // The released build lacks later entry points. Only a case that needs one fails for that.
      if (!built) return { external: true };
      const file = fromSource ? built.replace(/dist\/(.*)\.js$/, '$1.ts') : built;
      return bundler.resolve(file, { resolveDir: folder, kind: 'import-statement' });
    });
  },
});

const solid = {
  name: 'solid',
  setup(bundler) {
    bundler.onLoad({ filter: /\.jsx$/ }, async ({ path }) => ({
      contents: (await transformFileAsync(path, { presets: [solidPreset] })).code,
    }));
  },
};

/** Bundles for production, in memory, and gives the files by address. `folder` holds Statekeep. */
export async function bundle(options, fromSource, folder = ROOT) {
  const { outputFiles } = await build({
    bundle: true,
    format: 'esm',
    write: false,
    outdir: 'out',
    absWorkingDir: BENCH,
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [statekeep(fromSource, folder), solid],
    ...options,
  });
  return Object.fromEntries(outputFiles.map(({ path, text }) => [`/${basename(path)}`, text]));
}
