const STORE = { 'dist/src/index.js': '{ read, write, update, sub, persistKey }' };
const OBJECT = { ...STORE, 'dist/components/presets/object.js': '{ settled }' };
const REPEAT = { ...OBJECT, 'dist/components/presets/repeat.js': '{ StateRepeat }' };
const ELEMENTS = { ...STORE, 'dist/components/elements/index.js': '{ settled }' };

// Each figure includes the persisted store.
export default [
  { name: 'core', import: { 'dist/src/core.js': '{ createStore }' }, limit: '16.5 kB' },
  { name: 'store', import: STORE, limit: '33.5 kB' },
  { name: 'object', import: OBJECT, limit: '66 kB' },
  { name: 'object and repeat', import: REPEAT, limit: '76 kB' },
  { name: 'elements', import: ELEMENTS, limit: '104 kB' },
  { name: 'sync, without the store', path: 'dist/statekeep-sync.js', limit: '50 kB' },
].map((check) => ({ ...check, gzip: true }));
