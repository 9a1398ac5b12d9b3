/** The parts of src, lowest first. Each may import only those before it. */
const LAYERS = [
  'path/',
  'tree/',
  'json/',
  'http/',
  'store/',
  'persistence/options/',
  'persistence/database/',
  'persistence/log/',
  'persistence/(key-state|cache)',
  'persistence/commit/',
  'persistence/unload/',
  'persistence/(disk|persistence)',
  'api/',
  'addons/',
];

const refuse = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    refuse('no-cycles', {}, { circular: true }),
    refuse('src-knows-no-components', { path: '^src/' }, { path: '^components/' }),
    refuse('src-knows-no-lit', { path: '^src/' }, { path: '^node_modules/@?lit' }),
    refuse(
      'expressions-know-no-store-and-no-dom',
      { path: '^components/expression/' },
      { path: '^(src/(persistence|store|addons)/|components/(?!expression/))' },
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
