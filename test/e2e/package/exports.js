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
  'statekeep/sync': ['configureSync', 'sync'],
  'statekeep/lit': ['StateController', 'StateElement', 'watch'],
  'statekeep/react': ['useKey'],
  'statekeep/inspector': ['StateInspector'],
  'statekeep/dist/statekeep.js': [...STORE, ...ADDONS, ...ELEMENTS],
  'statekeep/dist/statekeep.global.js': [...STORE, ...ADDONS, ...ELEMENTS],
  'statekeep/dist/statekeep-virtual.js': [],
  'statekeep/dist/statekeep-virtual.global.js': [],
  'statekeep/dist/statekeep-sync.js': ['configureSync', 'sync'],
  'statekeep/dist/statekeep-sync.global.js': ['configureSync', 'sync'],
};
