import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, mergeConfig, normalizePath } from 'vite';
import demos, { fromSource, ROOT } from '../../../demo/vite.config.js';
import { IS_LEAN, leanElementsFor, leanScriptFor } from './lean.js';

export { ROOT };

const inMemory = { configFile: false, logLevel: 'error', build: { write: false } };

const scripts = mergeConfig(inMemory, {
  root: ROOT,
  define: { 'process.env.NODE_ENV': '"development"' },
});

const byAddress = (output) =>
  Object.fromEntries(output.map((file) => [`/${file.fileName}`, file.code ?? file.source]));

/** Bundles one script, given by its path from the project's root, and gives the code. */
export async function bundleScript(entry, { format = 'es', minify = false } = {}) {
  const [{ output }] = await build(
    mergeConfig(scripts, {
      plugins: [fromSource],
      build: {
        minify,
        lib: { entry, formats: [format], name: 'Statekeep' },
        rolldownOptions: { output: { codeSplitting: false, strict: true } },
      },
    }),
  );
  return output[0].code;
}

/**
 * Bundles modules given as `{ name: source }`, in JavaScript, TypeScript or JSX, which share what
 * they import. Gives the files by address: `/name.js` for each.
 */
export async function bundleModules(sources, library = fromSource) {
  const idOf = (name) => normalizePath(join(ROOT, 'test', `${name}.tsx`));
  const names = Object.keys(sources);
  const code = new Map(names.map((name) => [idOf(name), sources[name]]));
  const plugin = {
    name: 'modules-from-text',
    resolveId: (id) => (code.has(id) ? id : null),
    load: (id) => code.get(id),
  };
  const { output } = await build(
    mergeConfig(scripts, {
      plugins: [plugin, library],
      build: {
        minify: false,
        rolldownOptions: { input: names.map(idOf), output: { entryFileNames: '[name].js' } },
      },
    }),
  );
  return byAddress(output);
}

/** Builds one page of demo/ and gives its files, by address. */
export async function bundleDemo(page) {
  const config = mergeConfig(demos, inMemory);
  config.build.rolldownOptions = { input: join(demos.root, page) };
  if (!IS_LEAN) return byAddress((await build(config)).output);

  const folder = dirname(join(demos.root, page));
  const own = readdirSync(folder).filter((name) => /(?<!server)\.(html|js)$/.test(name));
  const texts = own.map((name) => readFileSync(join(folder, name), 'utf8'));
  config.plugins = [...config.plugins, await leanElementsFor(texts)];
  const files = byAddress((await build(config)).output);
  files['/statekeep.global.js'] &&= await leanScriptFor(texts);
  return files;
}
