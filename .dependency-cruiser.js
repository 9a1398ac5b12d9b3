import { readdirSync } from 'node:fs';

/** The parts of src, lowest first. Each may import only those before it. */
const LAYERS = [
  'path/',
  'tree/',
  'json/',
  'store/',
  'persistence/(database/|web-storage)',
  'persistence/log/',
  'persistence/option\\.ts',
  'persistence/(declarations|key-options|transitions|key-state|cache)',
  'persistence/commit/',
  'persistence/unload/',
  'persistence/(disk|persistence)',
  'persistence/options/',
  'api/',
  'plugin',
  'addons/',
  'sync/document/',
  'sync/(disk|network)/',
  'sync/leader',
  'sync/tabs/',
  'sync/(session|sync)',
];

/** The core of markup, lowest first. Each part may import only those before it. */
const CORE = ['expression', 'reactivity', 'template', 'elements'];

/** The features that may use the core's own API. Any other imports public entries alone. */
const INTERNAL = `
  actions animate attributes await blobs blocks classes computed conditions days focus formats htmx json lists
  modifiers numbers plugins properties search styles text warnings repeat
  filtering sorting virtual virtual-rows form-lists form-outside
  controls custom-controls editable number-fields open select
  constraints form form-action form-live form-send form-virtual sync
`.match(/\S+/g);

/** The features whose code a feature builds on. It may import no other. */
const FEATURE_NEEDS = {
  controls: ['text'],
  'custom-controls': ['controls'],
  editable: ['controls'],
  'number-fields': ['controls'],
  select: ['controls'],
  form: ['controls'],
  'form-action': ['form', 'controls'],
  'form-live': ['form', 'controls'],
  'form-send': ['form', 'controls'],
  'form-virtual': ['form', 'controls'],
  constraints: ['controls'],
  htmx: ['form'],
  'form-lists': ['form', 'controls'],
  'form-outside': ['form'],
  filtering: ['repeat'],
  sorting: ['repeat', 'filtering'],
  'virtual-rows': ['repeat'],
  virtual: ['repeat'],
};

/** What every part of markup may import: data, types and the page's list of features. */
const SHARED = 'interop|catalog|plugin/(types|defined)';

const refuse = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    refuse('no-cycles', {}, { circular: true }),
    refuse('src-knows-no-components', { path: '^src/' }, { path: '^components/' }),
    refuse(
      'add-ons-use-public-entries-alone',
      { path: '^src/addons/' },
      { pathNot: '^src/(addons/|(plugin|core)\\.ts$)' },
    ),
    refuse(
      'the-core-entry-has-no-indexeddb',
      { path: '^src/core\\.ts$' },
      { path: '^(src/(persistence|addons|sync)/|node_modules/)', reachable: true },
    ),
    refuse(
      'options-know-persistence-only-by-its-hooks',
      { path: '^src/persistence/options/' },
      { path: '^src/persistence/(?!options?[./]|web-storage|log/format|database/transaction)' },
    ),
    refuse('src-knows-no-lit', { path: '^src/' }, { path: '^node_modules/@?lit' }),
    refuse(
      'expressions-know-no-store-and-no-dom',
      { path: '^components/expression/' },
      { path: '^(src/(persistence|store|addons)/|components/(?!expression/|interop))' },
    ),
    ...CORE.map((part, index) =>
      refuse(
        `${part}-imports-only-lower-parts-of-the-core`,
        { path: `^components/${part}/`, pathNot: '^components/elements/index\\.ts$' },
        { path: `^components/(?!(${CORE.slice(0, index + 1).join('|')})/|${SHARED})` },
      ),
    ),
    refuse(
      'the-core-knows-no-add-on',
      { path: `^components/(${CORE.join('|')})/` },
      { path: '^src/(addons/|sync/|http/|index\\.ts$)' },
    ),
    refuse(
      'only-single-files-import-all-features',
      { pathNot: '^components/standalone\\.ts$' },
      { path: '^components/elements/index\\.ts$' },
    ),
    ...readdirSync(new URL('components/features', import.meta.url)).map((feature) => {
      const from = { path: `^components/features/${feature}/` };
      // Importing another feature's register.ts only loads that feature.
      const always = `plugin\\.ts$|features/(${feature}/|[^/]+/register\\.ts$)`;
      if (!INTERNAL.includes(feature)) {
        return refuse(`${feature}-imports-public-entries-alone`, from, {
          pathNot: `^(components/(${always})|src/(index|core|offline)\\.ts$)`,
        });
      }
      const allowed = [
        ...CORE,
        ...(FEATURE_NEEDS[feature] ?? []).map((name) => `features/${name}`),
      ];
      return refuse(`${feature}-imports-only-the-core-and-what-it-needs`, from, {
        path: `^components/(?!(${allowed.join('|')})/|${SHARED}|${always})`,
      });
    }),
    refuse(
      'the-plugin-entry-brings-no-markup',
      { path: '^components/plugin[./]' },
      { path: '^components/(?!plugin/|reactivity/signal)' },
    ),
    refuse('the-catalog-is-plain-data', { path: '^components/catalog\\.ts$' }, {}),
    refuse(
      'adapters-know-no-markup-and-not-each-other',
      { path: '^components/(lit|react)/' },
      {
        path: '^components/',
        pathNot: '^components/($1/|(path-subscription|adapter-types)\\.ts$)',
      },
    ),
    refuse(
      'the-inspector-registers-no-markup',
      { path: '^components/inspector/' },
      { path: '^components/(?!inspector/|features/backup/save-file\\.ts$)' },
    ),
    ...LAYERS.slice(0, -1).map((layer, index) =>
      refuse(
        `src/${layer}-imports-only-lower-layers`,
        { path: `^src/${layer}` },
        { path: `^src/(${LAYERS.slice(index + 1).join('|')})` },
      ),
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
