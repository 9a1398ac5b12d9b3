import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, defineConfig, normalizePath } from 'vite';
import manifest from '../package.json' with { type: 'json' };
import { apiServers } from './api-plugin.js';
import { syncServer } from './sync/server.js';
import { teamServer } from './team/server.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DEMO = join(ROOT, 'demo');

export const STRICT_POLICY =
  "default-src 'self'; img-src 'self' blob:; require-trusted-types-for 'script'";

const PAGE_FOLDERS = ['demo/', 'test/'].map((folder) => normalizePath(join(ROOT, folder)));

const SOURCE_OF_ENTRIES = Object.entries(manifest.exports)
  .filter(([name, target]) => target.types && !name.startsWith('./dist/'))
  .map(([name, target]) => ({
    find: new RegExp(`^statekeep${name.slice(1)}$`),
    replacement: join(ROOT, target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')),
  }));

/** Lets demos and test pages import the package by name and get today's source. */
export const fromSource = {
  name: 'statekeep-from-source',
  config: () => ({ resolve: { alias: SOURCE_OF_ENTRIES } }),
  // The `sideEffects` list in package.json speaks for the library, not for the pages beside it.
  transform: (_code, id) =>
    PAGE_FOLDERS.some((folder) => id.startsWith(folder)) ? { moduleSideEffects: true } : null,
};

/** The source of each classic script. */
const CLASSIC_SCRIPTS = {
  'statekeep.global.js': 'components/global.ts',
  'statekeep-route.global.js': 'components/features/route/global.ts',
  'statekeep-offline.global.js': 'components/features/offline/global.ts',
  // A worker serves only the pages below it, so the other demos are left alone.
  'inspections/statekeep-worker.js': 'components/worker/index.ts',
};

/** Builds the classic scripts for the pages that load them. Vite itself bundles only modules. */
const classicScript = {
  name: 'statekeep-classic-script',
  async buildStart({ input }) {
    for (const [fileName, source] of Object.entries(CLASSIC_SCRIPTS)) {
      const loadsIt = (page) => readFileSync(page, 'utf8').includes(fileName);
      if (!Object.values(input).some(loadsIt)) continue;
      const lib = { entry: join(ROOT, source), formats: ['iife'], name: 'unused' };
      const [{ output }] = await build({
        configFile: false,
        logLevel: 'error',
        root: ROOT,
        define: { 'process.env.NODE_ENV': '"production"' },
        build: { write: false, lib },
      });
      this.emitFile({ type: 'asset', fileName, source: output[0].code });
    }
  },
};

/** A manifest names its icon by a fixed address, so the two are copied as they are. */
const installable = {
  name: 'inspections-manifest',
  buildStart() {
    for (const fileName of ['inspections/app.webmanifest', 'inspections/icon.svg']) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(join(DEMO, fileName)) });
    }
  },
};

const pages = readdirSync(DEMO, { recursive: true })
  .filter((file) => file.endsWith('.html') && !file.startsWith('dist'))
  .map((file) => join(DEMO, file));

export default defineConfig({
  root: DEMO,
  appType: 'mpa',
  plugins: [fromSource, classicScript, installable, apiServers, syncServer(ROOT), teamServer(ROOT)],
  build: {
    // The strict policy refuses the `data:` addresses of inlined assets.
    assetsInlineLimit: 0,
    // The minifier warns about TodoMVC's own style sheet.
    cssMinify: false,
    rolldownOptions: { input: pages },
  },
  preview: { host: '127.0.0.1', headers: { 'Content-Security-Policy': STRICT_POLICY } },
});
