import { defineConfig, type EnvironmentOptions } from 'vite';
import manifest from './package.json' with { type: 'json' };

/** The source of each entry point that package.json exports by name, such as `./elements`. */
const entries = Object.entries(manifest.exports).flatMap(([name, target]) =>
  typeof target === 'object' && !name.startsWith('./dist/')
    ? [target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')]
    : [],
);

const dependencies = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** One file out for each file in, so that a bundler can leave out whole modules. */
const modules: EnvironmentOptions = {
  build: {
    minify: false,
    lib: { entry: entries, formats: ['es'] },
    rolldownOptions: {
      external: (id) => dependencies.some((name) => `${id}/`.startsWith(`${name}/`)),
      // An inlined constant leaves a bare import behind, about which bundlers warn.
      optimization: { inlineConst: false },
      output: { preserveModules: true, preserveModulesRoot: '.', entryFileNames: '[name].js' },
    },
  },
};

/** One minified file with the dependencies inside, for a script tag. */
function singleFile(entry: string, format: 'es' | 'iife', fileName: string): EnvironmentOptions {
  return {
    consumer: 'client',
    build: {
      emptyOutDir: false,
      lib: { entry, formats: [format], name: 'Statekeep', fileName: () => fileName },
      rolldownOptions: {
        output: {
          // Vite would keep the white space of a library's module.
          minify: true,
          strict: true,
          comments: { legal: true, annotation: false, jsdoc: false },
          // The browser build of Lit extends HTMLElement, and these files must import in Node too.
          intro: 'const HTMLElement = globalThis.HTMLElement ?? class {};',
        },
      },
    },
  };
}

function syncFile(entry: string, format: 'es' | 'iife', fileName: string): EnvironmentOptions {
  const options = singleFile(`components/features/sync/${entry}.ts`, format, fileName);
  // Yjs's logger imports lib0/dom, whose unused `$.$custom()` calls would bring in a schema library.
  options.build!.rolldownOptions!.treeshake = { manualPureFunctions: ['$.$custom'] };
  return options;
}

const VIRTUAL = 'components/features/virtual/standalone.ts';

export default defineConfig({
  build: { target: 'es2022', sourcemap: true, reportCompressedSize: false },
  logLevel: 'warn',
  builder: {},
  environments: {
    client: modules,
    standalone: singleFile('components/standalone.ts', 'es', 'statekeep.js'),
    global: singleFile('components/global.ts', 'iife', 'statekeep.global.js'),
    // These go into a second script tag, and register themselves with the copy in the first.
    virtual: singleFile(VIRTUAL, 'es', 'statekeep-virtual.js'),
    virtualGlobal: singleFile(VIRTUAL, 'iife', 'statekeep-virtual.global.js'),
    sync: syncFile('standalone', 'es', 'statekeep-sync.js'),
    syncGlobal: syncFile('global', 'iife', 'statekeep-sync.global.js'),
  },
});
