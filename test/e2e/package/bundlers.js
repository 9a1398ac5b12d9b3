import { join } from 'node:path';
import { promisify } from 'node:util';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import * as esbuild from 'esbuild';
import { rollup } from 'rollup';
import * as vite from 'vite';
import webpack from 'webpack';

/** Each bundles `main.js` in `root` to the one file `out/main.js`, with the given plug-in. */
export const BUNDLERS = {
  vite: (root, plugin) =>
    vite.build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [plugin],
      build: {
        outDir: 'out',
        rolldownOptions: {
          input: join(root, 'main.js'),
          output: { entryFileNames: 'main.js', codeSplitting: false },
        },
      },
    }),

  async rollup(root, plugin) {
    const bundle = await rollup({ input: join(root, 'main.js'), plugins: [plugin, nodeResolve()] });
    await bundle.write({ dir: join(root, 'out'), inlineDynamicImports: true });
  },

  esbuild: (root, plugin) =>
    esbuild.build({
      absWorkingDir: root,
      entryPoints: ['main.js'],
      outdir: 'out',
      bundle: true,
      format: 'esm',
      logLevel: 'silent',
      plugins: [plugin],
    }),

  async webpack(root, plugin) {
    const stats = await promisify(webpack)({
      context: root,
      mode: 'production',
      entry: './main.js',
      output: { path: join(root, 'out'), asyncChunks: false },
      optimization: { minimize: false },
      plugins: [plugin],
    });
    if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  },
};
