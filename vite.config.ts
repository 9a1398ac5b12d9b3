import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { catalog } from './components/catalog.js';
import manifest from './package.json' with { type: 'json' };

/** The source of each entry point that package.json exports by name, such as `./elements`. */
const entries = Object.entries(manifest.exports).flatMap(([name, target]) =>
  typeof target === 'object' && !name.startsWith('./dist/')
    ? [target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')]
    : [],
);

/** What only the tools import: the command, and the modules that lean builds are put together from. */
const TOOL_ENTRIES = [
  'tools/command/index.ts',
  'components/development.ts',
  'components/first-paint.ts',
  'components/share-library.ts',
  'components/features/offline/script-tag.ts',
  'components/elements/core.ts',
  'src/api/default-store.ts',
  'src/addons/index.ts',
  ...catalog().map(({ module }) => `components/${module.replace(/js$/, 'ts')}`),
];

const dependencies = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** One file out for each file in, so that a bundler can leave out whole modules. */
const modules: EnvironmentOptions = {
  build: {
    minify: false,
    lib: { entry: [...entries, ...TOOL_ENTRIES], formats: ['es'] },
    rolldownOptions: {
      external: (id) =>
        id.startsWith('node:') || dependencies.some((name) => `${id}/`.startsWith(`${name}/`)),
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
    // These files are for browsers, so Yjs need not read a command line or Node's environment.
    define: { 'typeof process': '"undefined"', 'process.env.NODE_ENV': '"production"' },
    build: {
      emptyOutDir: false,
      lib: { entry, formats: [format], name: 'Statekeep', fileName: () => fileName },
      rolldownOptions: {
        output: {
          // Vite would keep the white space of a library's module.
          minify: true,
          strict: true,
          // Sync loads its engine by `import()`, which here must find it in the same file.
          codeSplitting: false,
          comments: { legal: true, annotation: false, jsdoc: false },
          // The browser build of Lit extends HTMLElement, and these files must import in Node too.
          intro: 'const HTMLElement = globalThis.HTMLElement ?? class {};',
        },
      },
    },
  };
}

/** Yjs's logger imports lib0/dom, whose unused `$custom` calls would bring in a schema library. */
const withoutUnusedSchemas: Plugin = {
  name: 'without-unused-schemas',
  transform: (code, id) =>
    id.endsWith('/lib0/dom.js')
      ? { code: code.replaceAll('$.$custom(', '/* @__PURE__ */ $.$custom('), map: null }
      : null,
};

const VIRTUAL = 'components/features/virtual/standalone.ts';
const SYNC = 'components/features/sync';

export default defineConfig({
  build: { target: 'es2022', sourcemap: true, reportCompressedSize: false },
  logLevel: 'warn',
  builder: {},
  plugins: [withoutUnusedSchemas],
  environments: {
    client: modules,
    standalone: singleFile('components/standalone.ts', 'es', 'statekeep.js'),
    global: singleFile('components/global.ts', 'iife', 'statekeep.global.js'),
    // These go into a second script tag, and register themselves with the copy in the first.
    virtual: singleFile(VIRTUAL, 'es', 'statekeep-virtual.js'),
    virtualGlobal: singleFile(VIRTUAL, 'iife', 'statekeep-virtual.global.js'),
    routeGlobal: singleFile(
      'components/features/route/global.ts',
      'iife',
      'statekeep-route.global.js',
    ),
    sync: singleFile(`${SYNC}/standalone.ts`, 'es', 'statekeep-sync.js'),
    offlineGlobal: singleFile(
      'components/features/offline/global.ts',
      'iife',
      'statekeep-offline.global.js',
    ),
    worker: singleFile('components/worker/index.ts', 'iife', 'statekeep-worker.js'),
    syncGlobal: singleFile(`${SYNC}/global.ts`, 'iife', 'statekeep-sync.global.js'),
    presence: singleFile(`${SYNC}/presence.ts`, 'es', 'statekeep-sync-presence.js'),
    text: singleFile(`${SYNC}/text.ts`, 'es', 'statekeep-sync-text.js'),
    presenceGlobal: singleFile(`${SYNC}/presence.ts`, 'iife', 'statekeep-sync-presence.global.js'),
    textGlobal: singleFile(`${SYNC}/text.ts`, 'iife', 'statekeep-sync-text.global.js'),
  },
});
