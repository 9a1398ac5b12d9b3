import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Esbuild from 'esbuild';
import { minifySync } from 'oxc-minify';
import * as addOns from '../../src/addons/index.js';
import { chooseFeatures, exportFrom, FEATURE_NAMES, leanElements, LIBRARY } from '../features.js';
import { UsageError } from '../scan/files.js';
import { Scan } from '../scan/signs.js';

/** The functions that come on top of the store's own when a script names them, by their modules. */
const EXTRAS: Record<string, string[]> = {
  'src/addons/index.js': Object.keys(addOns),
  'components/plugin.js': ['defineFeature', 'hooksOf', 'observable'],
  'components/features/offline/index.js': [
    'configureOutbox',
    'retry',
    'registerWorker',
    'removeWorker',
  ],
  'components/features/sync/index.js': ['sync', 'configureSync'],
};

/** The names that `--include` takes. */
export const INCLUDABLE = [...new Set([...FEATURE_NAMES, ...Object.values(EXTRAS).flat()])];

export interface Script {
  code: string;
  /** The names of its features and add-ons. */
  parts: string[];
}

/** Installing Statekeep brings no bundler, so the project's own esbuild is used. */
function loadEsbuild(): typeof Esbuild {
  for (const base of [join(process.cwd(), 'package.json'), import.meta.url]) {
    try {
      return createRequire(base)('esbuild') as typeof Esbuild;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new UsageError('This command needs esbuild beside it. Run: npm install --save-dev esbuild');
}

/** One classic script with the store, and with what `texts` call for. */
export async function buildScript(
  texts: readonly string[],
  include: readonly string[],
): Promise<Script> {
  const scan = new Scan(texts);
  // Only a script that names the global can call an add-on. Elsewhere "request" is just a word.
  const scripts = new Scan(texts.filter((text) => /\bStatekeep\b/.test(text)));
  // The file for routes takes these two from the global.
  const named = scan.loadsFileOf('route') ? [...include, 'syncUrl', 'defineFeature'] : include;
  const extras = Object.entries(EXTRAS).map(([module, names]) => {
    const hasOwnFile = scan.loadsFileOf(module.split('/').at(-2)!);
    const used = names.filter(
      (name) => named.includes(name) || (!hasOwnFile && isCalled(scripts, name)),
    );
    return [module, used] as const;
  });
  const functions = extras.flatMap(([, names]) => names);
  const hasPlugins = functions.includes('defineFeature');
  const features = chooseFeatures(scan, hasPlugins ? [...include, 'plugins'] : include);

  const library = [
    exportFrom('src/api/default-store.js'),
    exportFrom('src/index.js', ['createStore', 'getStore', 'StateError']),
    ...extras.flatMap(([module, names]) => (names.length ? exportFrom(module, names) : [])),
    leanElements(features),
  ];
  const calls = [
    ['holdFirstPaint', 'first-paint'],
    scan.loadsFileOf('offline') && ['shareLibrary', 'share-library'],
    features.some(({ preset }) => preset === 'offline') && [
      'followScriptTag',
      'features/offline/script-tag',
    ],
  ].filter((call) => call !== false);
  const entry = [
    "import * as library from 'library';",
    'globalThis.Statekeep = { ...globalThis.Statekeep, ...library };',
    ...calls.map(
      ([name, module]) => `import { ${name} } from './components/${module}.js'; ${name}();`,
    ),
  ].join('\n');
  const { outputFiles } = await loadEsbuild().build({
    stdin: { contents: entry, resolveDir: LIBRARY },
    plugins: [moduleFromText('library', library.join('\n'))],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    // The browser build of Lit extends HTMLElement, and the script must load in Node and workers too.
    banner: {
      js: '(() => { "use strict"; const HTMLElement = globalThis.HTMLElement ?? class {};',
    },
    footer: { js: '})();' },
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
    logLevel: 'silent',
  });
  const parts = [...new Set([...features.map(({ name }) => name), ...functions])];
  return { code: minifyAgain(outputFiles[0]!.text), parts };
}

/** A second minifier chooses names that compress better, which saves 2 to 3 kB. */
function minifyAgain(code: string): string {
  const licences = /\/\*! Bundled license[^]*?\*\//.exec(code)?.[0] ?? '';
  // A classic script is read in its page's encoding, which need not be UTF-8.
  const escape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${minifySync('statekeep.js', code).code.replace(/[\x80-\uffff]/g, escape)}\n${licences}`;
}

/** As `Statekeep.name`, or taken out of the global and called by its bare name. */
function isCalled(scripts: Scan, name: string): boolean {
  return scripts.hasWord(`Statekeep.${name}`) || scripts.hasCall(name);
}

function moduleFromText(name: string, contents: string): Esbuild.Plugin {
  return {
    name,
    setup(build) {
      build.onResolve({ filter: new RegExp(`^${name}$`) }, ({ path }) => ({
        path,
        namespace: name,
      }));
      build.onLoad({ filter: /^/, namespace: name }, () => ({ contents, resolveDir: LIBRARY }));
    },
  };
}
