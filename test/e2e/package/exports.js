/** Everything that the package exports at run time. Each name is a promise: none may go. */

const words = (text) => text.trim().split(/\s+/);

const STORE = words(`
  StateError createStore getStore store
  read write update merge add remove move where clear init reset has keys batch flush peek at
  persistKey sub onChange onError status onStatus stats configure close
`);
const ADDONS = words(`
  actions derive effect exportState importState machine proxy request syncUrl undoable validate
`);
const ELEMENTS = words('StateForm StateObject StateRepeat defineBinding defineFunctions settled');
const OFFLINE = words('configureOutbox registerWorker removeWorker retry');
const FEATURES = words('defineFeature hooksOf observable');
const HELPERS = words(`
  StateError toStateError resolveStore asOneStep currentStep randomId
  parsePath parsePattern formatPath matchesFamily pathByIdentity
  frozenCopy mutableCopy isPlainObject equal diff revert encodeValue decodeValue readJson
`);

export const EXPORTS = {
  statekeep: [...STORE, ...ADDONS],
  'statekeep/core': ['StateError', 'createStore'],
  'statekeep/elements': ELEMENTS,
  'statekeep/elements/object': words('StateObject defineBinding defineFunctions settled'),
  'statekeep/elements/repeat': ['StateRepeat'],
  'statekeep/elements/controls': [],
  'statekeep/elements/form': ['StateForm'],
  'statekeep/elements/request': [],
  'statekeep/elements/undo': [],
  'statekeep/elements/backup': [],
  'statekeep/elements/warnings': [],
  'statekeep/elements/virtual': [],
  'statekeep/elements/include': [],
  'statekeep/elements/route': [],
  'statekeep/dist/statekeep-route.global.js': [],
  'statekeep/sync': ['configureSync', 'sync'],
  'statekeep/sync/presence': [],
  'statekeep/sync/text': [],
  'statekeep/plugin': [...FEATURES, ...HELPERS],
  'statekeep/offline': OFFLINE,
  'statekeep/offline/worker': ['sendOutboxes', 'sendOutboxesOnSync'],
  'statekeep/dist/statekeep-offline.global.js': OFFLINE,
  'statekeep/lit': ['StateController', 'StateElement', 'watch'],
  'statekeep/react': ['useKey'],
  'statekeep/inspector': ['StateInspector'],
  'statekeep/vite': ['default'],
  'statekeep/rollup': ['default'],
  'statekeep/esbuild': ['default'],
  'statekeep/webpack': ['default'],
  'statekeep/dist/statekeep.js': [...STORE, ...ADDONS, ...ELEMENTS, ...FEATURES],
  'statekeep/dist/statekeep.global.js': [...STORE, ...ADDONS, ...ELEMENTS, ...FEATURES],
  'statekeep/dist/statekeep-virtual.js': [],
  'statekeep/dist/statekeep-virtual.global.js': [],
  'statekeep/dist/statekeep-sync.js': ['configureSync', 'sync'],
  'statekeep/dist/statekeep-sync.global.js': ['configureSync', 'sync'],
  'statekeep/dist/statekeep-sync-presence.js': [],
  'statekeep/dist/statekeep-sync-text.js': [],
  'statekeep/dist/statekeep-sync-presence.global.js': [],
  'statekeep/dist/statekeep-sync-text.global.js': [],
};
